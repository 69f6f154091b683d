"""Named workers, one to a station, on a mixed-model line (Zhang and Gen, 2009). With one model it is ALWABP."""

from alb.problems.workers.problem import Workers

PROBLEM = Workers
