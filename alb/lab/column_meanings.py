"""What the columns of a comparison mean, for a reader who has only the page."""

MEANINGS = {
    "hypervolume": "How much of the objectives' space a front dominates, scaled by the reference. Higher is better.",
    "igd_plus": "The mean scaled distance by which a front misses the reference's points. Lower is better.",
    "gap_pct": "By how many percent a run falls short of the reference; for a front, on average over the reference's "
    "points. 0 matches the whole reference, and less beats it.",
    "rpd_pct": "The gap to the best of these runs, for want of a known reference. 0 does not mean optimal.",
    "coverage": "The share of the reference's points that a front matches or beats. Higher is better.",
    "spacing": "How unevenly a front's points lie. Lower is better.",
    "diversification": "How far apart a front's points lie. Higher is better.",
    "nps": "The number of points on a front.",
    "mid": "The mean scaled distance of a front's points from the ideal point. Lower is better.",
    "seconds": "The time spent solving, without start-up or compiling.",
    "evaluations": "The candidates that a method looked at. Those of auto are far smaller steps than whole plans.",
    "measure": "What the row's numbers are values of. A higher hypervolume is better, and otherwise a lower value.",
    "reference": "The proven or best known value. There is none if only the best of these runs is known.",
    "sd": "The sample standard deviation over the runs.",
    "reached": "The instances on which some run matched or beat the known value or the whole known front.",
    "proved": "The instances on which some run proved its result optimal.",
    "improved": "The instances on which some run beat the known value or added to the known front.",
    "mean gap_pct": "The gap to the reference in percent, averaged over each instance's runs and then the instances.",
    "B's time / A's": "The geometric mean over the instances counted under proofs. Above 1, A proves faster.",
    "p": "The chance of so large a difference if A and B were equally good.",
    "p (Holm)": "The same, corrected for the number of pairs that were tested. The answer at the top quotes this.",
    "A12": "The chance that a run of A beats a run of B, with ties counting half. The column effect puts it in words.",
    "share won by A": "The share of the instances on which A has the better median, with ties counting half.",
}
