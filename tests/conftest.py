import compileall
import gc
import os
import random
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.composing import remember_compositions

# Seeded, and with no deadline: the first example pays for compiling.
settings.register_profile(
    "alb", derandomize=True, deadline=None, database=None, max_examples=50, suppress_health_check=list(HealthCheck)
)
settings.load_profile("alb")

# As in the command. Two workers fill the cores already, so the commands that they start need no threads for algebra.
gc.set_threshold(50_000)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Under PYTHONDONTWRITEBYTECODE, each process that a test starts would otherwise compile the package's source anew.
compileall.compile_dir(Path(__file__).parents[1] / "alb", quiet=2)

remember_compositions()

# A shell starts background jobs with Ctrl-C ignored, and the tests of Ctrl-C and their children would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def seeded_random():
    """DEAP's operators, and ours in their style, draw from the global generator."""
    random.seed(1)
