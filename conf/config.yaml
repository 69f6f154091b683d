# Any setting of the case is a top-level key too: stations=8, layout=u. See docs/cases.md.
defaults:
  - _self_
  - algo: auto
  - experiment: null

case: null            # a name from conf/cases, or a file
seed: 1
time_limit: null      # seconds of solving; null is the algorithm's own default
threads: 1
memory_limit: 2       # GB
out: null             # null is a new folder under outputs/
experiment_name: ${oc.env:MLFLOW_EXPERIMENT_NAME,alb}
track: true
report: true
rerun: false          # true makes a sweep solve the jobs that have a result already
