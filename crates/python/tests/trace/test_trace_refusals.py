"""What has no one formula is refused, with the user's line and what to write instead."""

import cmath
import contextlib
import functools
import math
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from infimum._trace import Recording, TraceError
from scipy import integrate, special

TABLE = np.arange(5.0)
GENERATOR = np.random.default_rng(1)


@functools.cache
def cached(value):
    return value


REFUSALS = {
    "np.where(condition, a, b)": [
        lambda x: x[1] if x[0] > 0 else 0,
        lambda x: x[0] > 0 and x[1],
        lambda x: x[0] or 1,
        lambda x: not x[0],
        lambda x: 0 < x[0] < 1,
        lambda x: 1 if x[0] == 0 else 2,
        lambda x: 1 if x[0] != x[1] else 2,
        lambda x: 1 if x[:1] > 0 else 2,
        lambda x: x[0] in [0, 1],
        lambda x: 0 in x,
        lambda x: list(x) == [0, 0],
        lambda x: 1 if np.any(x < 0) else 2,
        lambda x: 1 if all(v < 0 for v in x) else 2,
        lambda x: 1 if np.allclose(x, 0) else 2,
        lambda x: 1 if np.isnan(np.sqrt(x[0])) else 2,
        lambda x: max(x, key=abs),
        lambda x: 1 if float(x[0]) > 0 else 2,
        lambda x: sorted(zip(x, "ab", strict=True))[1][0],
        lambda x: [v for v in x if v > 0],
        lambda x: np.vectorize(lambda v: v if v > 0 else 1)(x),
    ],
    "Leave out float()": [
        lambda x: np.float64(x[0]),
        lambda x: np.float32(x[0]),
        lambda x: integrate.quad(lambda t: t * x[0], 0, 1)[0],
    ],
    "np.floor": [lambda x: int(x[0])],
    "an index or a count": [
        lambda x: TABLE[x[0]],
        lambda x: [1, 2][x[0] > 0],
        lambda x: x[round(x[0])],
        lambda x: x[: round(x[0])],
        lambda x: TABLE[x.astype(int)],
        lambda x: sum(range(round(x[0]))),
    ],
    "a dict, a set or a cache": [
        lambda x: {0.0: 1}.get(x[0], 2),
        lambda x: len(set(x)),
        lambda x: cached(x[0]),
        lambda x: cached(x.tobytes()),
    ],
    "Write np.sin.": [lambda x: math.sin(x[0])],
    "Write np.arctan2.": [lambda x: math.atan2(1, x[0])],
    "Write scipy.special.gammaln.": [lambda x: math.lgamma(x[0])],
    "Use np.min, np.max": [lambda x: np.argmax(x), lambda x: x.argmin(), lambda x: x.argsort()],
    "Use np.where(c, a, b)": [lambda x: np.where(np.diag(x) > 0)],
    "Use np.select or np.interp": [lambda x: np.searchsorted(TABLE, x[0]), lambda x: np.unique(x)],
    "how many entries": [
        lambda x: len(x[x > 0]),
        lambda x: x[x > 0][0],
        lambda x: len(np.where(x > 0)[0]),
        lambda x: x[x > 0] + x[x > 1],
        lambda x: x[x > 0] + TABLE[:2],
        lambda x: np.max(x[x > 0]),
    ],
    "complex numbers": [
        lambda x: abs(x[0] + 1j),
        lambda x: np.exp(1j * x),
        lambda x: x.astype(complex),
        lambda x: cmath.exp(x[0]),
    ],
    "Use float64": [
        lambda x: x.astype(np.float32),
        lambda x: np.asarray(x, dtype="float32"),
        lambda x: np.sum(x, dtype=np.float32),
        lambda x: np.sin(x, dtype=np.float32),
        lambda x: np.stack([x, x], dtype=np.float16),
        lambda x: x.astype(np.uint8),
    ],
    "j0 has no formula": [lambda x: special.j0(x)],
    "nextafter has no formula": [lambda x: np.nextafter(x, 1)],
    "eigvalsh cannot be traced": [lambda x: np.linalg.eigvalsh(np.diag(x))],
    "percentile cannot be traced": [lambda x: np.percentile(x, 30)],
    "the matrix norm 2": [lambda x: np.linalg.norm(np.diag(x), 2)],
    "at most 8 rows": [lambda x: np.linalg.det(np.eye(9) * x[0])],
    "at most 32 values": [lambda x: np.sort(np.tile(x, 20))],
    "constant and strictly rising": [lambda x: np.interp(0, x, [1, 2])],
    "write brackets": [lambda x: x > 0 & x < 1],
    "a count in Python": [lambda x: (x[0].item() > 0) + (x[1].item() > 0)],
    "Apply np.where(allowed, value, np.inf) last": [
        lambda x: np.exp(-np.sum(np.where(x > 0, x, np.inf) * TABLE[:, None])),
    ],
    "Test the part": [lambda x: np.isfinite(np.exp(-1 / x))],
    "draws random numbers": [
        lambda x: x[0] + 1e-300 * np.random.rand(),
        lambda x: x + np.random.normal(size=2),
        lambda x: x[0] + GENERATOR.uniform(),
        lambda x: x[0] + np.random.default_rng().random(),
        lambda x: x[0] + random.gauss(0, 1),
    ],
}
CASES = [
    pytest.param(function, advice, id=f"line {function.__code__.co_firstlineno}")
    for advice, functions in REFUSALS.items()
    for function in functions
]


def refusal(function):
    with pytest.raises(TraceError) as caught:
        Recording(2).call(function)
    return str(caught.value)


@pytest.mark.parametrize(("function", "advice"), CASES)
def test_a_refusal_shows_the_line_and_stands_though_it_is_caught(function, advice):
    def swallowing(x):
        with contextlib.suppress(Exception):
            function(x)
        return x[0]

    for message in (refusal(function), refusal(swallowing)):
        assert advice in message
        assert f'File "{__file__}", line {function.__code__.co_firstlineno},' in message
        assert "lambda x:" in message
        assert "infimum.explore" in message


def test_the_line_is_that_of_the_innermost_helper():
    def halve(value):
        while value > 1:
            value = value / 2
        return value

    assert "in halve\n    while value > 1:\n" in refusal(lambda x: halve(x[0]))


def test_code_that_has_no_twin_is_refused_or_right():
    @functools.singledispatch
    def hidden(x):
        return np.maximum(np.asarray(x), 0)

    @functools.singledispatch
    def special_function(x):
        return special.erf(np.asarray(x))

    assert "np.maximum(np.asarray(x), 0)" in refusal(hidden)
    assert "np.stack rather than np.array" in refusal(special_function)


def test_a_value_of_an_earlier_call_is_refused():
    seen = []

    def remembering(x):
        seen.append(x[0])
        return seen[0] + x[1]

    Recording(2).call(remembering)
    assert "another call" in refusal(remembering)
    with pytest.raises(TraceError, match="another call"):
        seen[0] + 1


def test_a_refusal_in_another_thread_stands():
    def threaded(x):
        with ThreadPoolExecutor(1) as pool:
            pool.submit(bool, x[0]).exception()
        return x[0]

    assert "one truth value" in refusal(threaded)


def test_a_branch_on_numpys_errors_is_refused():
    def guarded(x):
        with np.errstate(invalid="raise"):
            try:
                return np.sqrt(x[0])
            except FloatingPointError:
                return -1

    assert "Leave out np.errstate" in refusal(guarded)


@pytest.mark.parametrize(
    "function",
    [
        lambda x: x + np.nan,
        lambda x: np.inf * (x[0] > 0),
        lambda x: np.sum((x[0] - np.r_[1, np.nan, np.arange(99)]) ** 2),
        lambda x: x[0] / TABLE,
    ],
)
def test_a_result_that_is_never_finite_is_refused(function):
    message = refusal(function)
    assert "not a real number" in message
    assert f"line {function.__code__.co_firstlineno}," in message


def test_a_result_must_be_numbers():
    assert "`return` missing" in refusal(lambda x: None)
    assert "type dict" in refusal(lambda x: {"value": x[0]})
    assert "how many entries" in refusal(lambda x: x[x > 0])


@pytest.mark.parametrize(
    ("function", "error"),
    [
        (lambda x: x[2], IndexError),
        (lambda x: x + TABLE, ValueError),
        (lambda x: x @ TABLE, ValueError),
        (lambda x: np.sum(x, axis=1), ValueError),
        (lambda x, y: x, TypeError),
        (lambda x: np.sinn(x), AttributeError),
    ],
)
def test_the_functions_own_errors_pass_unchanged(function, error):
    with pytest.raises(error) as caught:
        Recording(2).call(function)
    assert not isinstance(caught.value, TraceError)
