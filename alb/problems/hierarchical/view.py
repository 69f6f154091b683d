"""A plan with worker types is drawn as any with one worker a station."""

from alb.core.one_worker import OneWorkerLine

view_plan = OneWorkerLine.view
