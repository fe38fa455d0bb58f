"""The comparison with the function catches state and noise, and rounding does not alarm it."""

import itertools
import os
import time
import warnings
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
from infimum._trace import Recording, TraceError
from scipy import special

POINTS = np.random.default_rng(7).uniform(-2, 2, (5, 2))
HARD = [0.0, 1.0, -1.0, 0.1, 0.3, 1e-9, -1e-200, 3e8, 800.0, -1e200, np.pi / 2]


def check(function, points=POINTS):
    recording = Recording(2)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return recording.check(recording.call(function), np.array(points, float))


class Drifting:
    def __init__(self, step):
        self.calls, self.step = 0, step

    def __call__(self, x):
        self.calls += 1
        return x @ x + self.step * self.calls


def noise():
    return int.from_bytes(os.urandom(6), "little") / 2**48


def shifting(x, data=np.zeros(2)):  # noqa: B008
    data += 1
    return x @ data


def once_different(x, calls=[]):  # noqa: B006
    calls.append(1)
    return x[0] if len(calls) == 1 else x[1]


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x: x @ x + 1e-6 * noise(), "two calls"),
        (lambda x: 1e5 + x @ x + 1e-6 * noise(), "two calls"),
        (lambda x: x[0] + time.perf_counter_ns(), "two calls"),
        (lambda x: x[0] * "0.1" + noise(), "different formulas"),
        (Drifting(1.0), "two calls"),
        (Drifting(1e-11), "two calls"),
        (shifting, "two calls"),
        (once_different, "its traced formula gives"),
        (lambda x: x[0] if "traced" in repr(x) else x, "gives 2 values"),
    ],
)
def test_state_and_noise_are_caught(function, message):
    with pytest.raises(TraceError, match=message) as caught:
        check(function)
    assert "keep state" in str(caught.value)


def test_numbers_from_a_seed_of_the_functions_own_are_constants():
    assert check(lambda x: x @ np.random.default_rng(3).normal(size=2)) == []


def test_a_changed_argument_gets_a_note_and_the_points_stay():
    def function(x):
        x -= 1
        return x @ x

    recording, points = Recording(2), POINTS.copy()
    (note,) = recording.check(recording.call(function), points)
    assert "changes its argument" in note
    assert (points == POINTS).all()


def test_notes_say_what_is_left_out_or_was_not_compared():
    assert "left out" in check(lambda x: np.where(x[0] > 0, x[1], np.inf))[0]
    assert "NumPy gives a number" in check(lambda x: np.where(np.sqrt(x[0]) > 1, 0, 5))[0]
    assert "NumPy gives a number" in check(lambda x: np.exp(-1 / x[0]), [[0, 0], [1, 1]])[0]
    assert "not finite" in check(lambda x: 0 * np.exp(x[0]) + x[1], [[800, 0]])[0]
    assert "could not be compared" in check(lambda x: np.sqrt(-1 - x @ x))[0]
    assert "only with a second trace" in check(lambda x: x[0] * Decimal("0.1"))[0]
    assert check(lambda x: x[0] * Fraction(1, 10)) == []


@pytest.mark.parametrize(
    "function",
    [
        lambda x: (x[0] + 1e16) - 1e16 + x[1],
        lambda x: np.sum(np.r_[1e20, np.tile(x, 100), -1e20]),
        lambda x: (1 - np.cos(x)) / x**2,
        lambda x: np.exp(x[0]) / np.exp(x[1]),
        lambda x: [np.prod(np.r_[x, x, 1 / x]), np.var(1e9 + x), np.hypot(*x), np.linalg.norm(x)],
        lambda x: [np.logaddexp(*x), special.logsumexp(x), special.beta(*x), special.betaln(*x)],
        lambda x: [special.expit(x), special.log_ndtr(x), special.erfcx(x), special.logit(x)],
        lambda x: [x % 0.1, x // 0.1, np.round(x, 1), np.floor(10 * x), np.fmod(x, 0.1)],
        lambda x: [np.sinc(x), np.tan(np.radians(90 * x)), special.tandg(90 * x), np.log10(x)],
        lambda x: [special.gamma(x), special.gammaln(x), special.digamma(x), x ** x[::-1]],
        lambda x: [x, np.mean(np.tile(x, 7)) == np.mean(x), np.sign(3 * x / 3 - x)],
        lambda x: np.linalg.solve(scipy.linalg.hilbert(4), np.tile(x, 2)),
        lambda x: np.linalg.det(scipy.linalg.hilbert(4) + x[0]),
        lambda x: np.interp(x, [-1e9, 0.1, 0.3], [1e12, 0, 1e-3]),
    ],
)
def test_rounding_overflow_jumps_and_poles_raise_no_alarm(function):
    notes = check(function, list(itertools.product(HARD, HARD)))
    assert not any("could not be compared" in note for note in notes)


def test_random_formulas_raise_no_alarm():
    rng = np.random.default_rng(11)
    unary = [np.sin, np.tan, np.exp, np.log2, np.sqrt, np.floor, np.sinc, np.arcsin, special.ndtr]
    binary = [np.add, np.subtract, np.multiply, np.divide, np.power, np.mod, np.logaddexp]
    binary += [np.maximum, np.arctan2, np.heaviside]
    compared = 0
    for _ in range(ROUNDS := int(os.environ.get("ROUNDS", "100"))):
        steps = [(rng.choice(unary + 2 * binary), rng.integers(0, 3 + i, 2)) for i in range(8)]

        def function(x, steps=steps):
            values = [*x, 3 * x[0]]
            for step, operands in steps:
                values.append(step(*(values[i] for i in operands[: 1 if step in unary else 2])))
            return values[3:]

        notes = check(function, np.r_[POINTS, rng.choice(HARD, (10, 2))])
        compared += not any("could not be compared" in note for note in notes)
    assert compared > 0.9 * ROUNDS
