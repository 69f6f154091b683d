"""The SCIP model is the one for all lines with one worker a station."""

from alb.solvers.one_worker.mip import OneWorkerModel

__all__ = ["OneWorkerModel"]
