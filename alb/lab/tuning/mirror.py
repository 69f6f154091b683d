"""A study's mirror in MLflow: a parent run, with a child for each trial."""

from collections.abc import Mapping
from typing import Any

from alb.algorithms.provenance import Code
from alb.lab.job import Job
from alb.lab.store import Entry, open_store
from alb.lab.tracking import algo_parameters, code_tags, tolerant

_CONSOLATION = "the study is safe in its folder, and the same command tracks it later"


class Mirror:
    def __init__(self, job: Job, code: Code, key: str, title: str, parameters: Mapping[str, Any]) -> None:
        self._experiment, self._key, self._algo = job.outputs.experiment_name, key, job.algo_name
        self._code = str(code)
        self._parent: str | None = None
        self._logged: set[int] = set()
        if job.outputs.track:
            with tolerant(_CONSOLATION):
                self._open(code, title, parameters)

    def _open(self, code: Code, title: str, parameters: Mapping[str, Any]) -> None:
        store = open_store()
        for run in store.runs(self._experiment, kind="trial", study=self._key):
            if run.info.status == "RUNNING":
                store.discard(run.info.run_id)
            else:
                self._logged.add(int(run.data.params["trial"]))
        earlier = next(store.runs(self._experiment, kind="study", study=self._key), None)
        tags = {"alb.kind": "study", "alb.study": self._key, **code_tags(code)}
        entry = Entry(name=title, tags=tags, parameters=parameters, status="RUNNING")
        self._parent = earlier.info.run_id if earlier else store.log(self._experiment, entry)

    def add(self, trial: Any) -> None:
        if self._parent is None or trial.number in self._logged:
            return
        tags = {"alb.kind": "trial", "alb.study": self._key, "alb.code": self._code, "mlflow.parentRunId": self._parent}
        tags |= {"alb.status": trial.state.name.lower()} | {f"alb.{k}": v for k, v in trial.user_attrs.items()}
        entry = Entry(
            name=f"trial {trial.number}",
            tags=tags,
            parameters={"algo": self._algo, "trial": trial.number, **algo_parameters(trial.params)},
            metrics={} if trial.value is None else {"loss": trial.value, "seeds": len(trial.intermediate_values)},
            seconds=trial.duration.total_seconds(),
            status="FAILED" if trial.value is None else "FINISHED",
        )
        with tolerant(_CONSOLATION):
            open_store().log(self._experiment, entry)

    def close(self, status: str, metrics: Mapping[str, float], files: Mapping[str, bytes]) -> None:
        if self._parent is not None:
            with tolerant(_CONSOLATION):
                store = open_store()
                store.client.set_terminated(self._parent, status)
                store.amend(self._parent, metrics)
                store.attach(self._parent, files)
