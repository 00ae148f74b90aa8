"""Measurements too long for the tests. Each benchmark prints the tables of its page in docs/."""

import os

# As the command does. On a busy machine, OpenBLAS's threads spin while they wait for one another.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
