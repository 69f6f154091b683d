// Stands in for Plotly in a tracked report, which is a hundredth of the size without it.
const Plotly = {
  react(element) {
    element.className = "hint";
    element.textContent = "To see this chart, open the report in alb ui, or in the run's own folder.";
    element.on = () => {};
  },
};
