import numpy as np
import pytest

from estimation.two_state_filter import TwoStateFilter


def test_it_agrees_with_the_matrix_form():
    random, plain, matrix = np.random.default_rng(0), TwoStateFilter(4.0, 1.0), np.diag([4.0, 1.0])
    for slopes in random.normal(size=(10, 2)):
        gains = matrix @ slopes / (slopes @ matrix @ slopes + 0.3)
        matrix -= np.outer(gains, slopes @ matrix)
        assert plain.correct(*slopes, 0.3) == pytest.approx(gains)
