#!/usr/bin/env bash
# A sweep through hydra/launcher=submitit_slurm on a real one-node Slurm, tracked to `mlflow server`.
#
# Needs root, Debian's slurm-wlm, munge and iproute2, and `make setup`. The daemons run in a network namespace
# that has only loopback, keep everything in a scratch folder, and are stopped at the end.
# This Slurm keeps no accounts, so submitit warns that sacct fails.
set -euo pipefail

if [[ "${1:-}" != --inside ]]; then
  exec unshare --net bash "$0" --inside
fi
ip link set lo up
# Slurm resolves names with AI_ADDRCONFIG, which finds nothing where 127.0.0.1 is the only address.
ip address add 127.0.0.2/8 dev lo

root=$(cd "$(dirname "$0")/.." && pwd)
python=${PYTHON:-$root/.venv/bin/python}
scratch=$(mktemp -d)
chmod 755 "$scratch"
cd "$scratch"
mkdir state spool work
export SLURM_CONF=$scratch/slurm.conf MLFLOW_TRACKING_URI=http://127.0.0.1:5000
export MLFLOW_DISABLE_TELEMETRY=true MLFLOW_MODEL_CATALOG_URI='' MLFLOW_SERVER_ENABLE_JOB_EXECUTION=false

started=()
start() { # in a process group of its own, so that its children end with it
  setsid "${@:2}" >"$scratch/$1.log" 2>&1 &
  started+=($!)
}
finish() {
  local status=$?
  timeout 10 scancel --user "$(id -un)" 2>/dev/null || true
  for pid in "${started[@]}"; do kill -- "-$pid" 2>/dev/null || true; done
  wait
  if ((status)); then echo "Failed; the logs are in $scratch" >&2; else rm -rf "$scratch"; fi
}
trap finish EXIT
await() {
  for _ in $(seq 120); do "$@" >/dev/null 2>&1 && return || sleep 1; done
  echo "Gave up waiting for: $*" >&2
  return 1
}

cat >slurm.conf <<CONF
ClusterName=alb
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=$(id -un)
AuthInfo=socket=$scratch/munge.socket
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=$(hostname -s) NodeAddr=127.0.0.1 CPUs=2
PartitionName=local Nodes=ALL Default=YES State=UP
CONF

mungekey --create --keyfile munge.key
start munged munged --foreground --key-file "$scratch/munge.key" --socket "$scratch/munge.socket" \
  --pid-file "$scratch/munged.pid" --seed-file "$scratch/munged.seed"
await test -S munge.socket
start slurmctld slurmctld -D
start slurmd slurmd -D
start mlflow "$python" -m mlflow server --backend-store-uri "sqlite:///$scratch/server.db" \
  --artifacts-destination "$scratch/artifacts" --host 127.0.0.1 --port 5000 --workers 1
await bash -c 'sinfo --noheader --format %t | grep -qx idle'
await "$python" -c 'import socket; socket.create_connection(("127.0.0.1", 5000))'

cd work
sweep=("$python" "$root/run.py" -m algo=moga,nsga2 case=case4 seed=1,2 algo.generations=20 experiment_name=slurm
  hydra/launcher=submitit_slurm hydra.launcher.timeout_min=10)
"${sweep[@]}"
scontrol show jobs --oneliner | grep -Eo '^JobId=\S+|JobState=\S+' | paste - -
"${sweep[@]}" | grep '4 skipped'
"$python" "$root/run.py" compare slurm
test "$(find "$scratch/artifacts" -name result.json | wc -l)" = 4
test ! -e mlflow.db
echo "Four jobs ran on Slurm and were tracked to the server."
