"""Functions as people write them are traced unchanged, and leave no marks."""

import builtins
import dataclasses
import functools
import math
import threading
from abc import ABC, abstractmethod
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest
from infimum._trace import Recording
from numpy import abs, arange, asarray, atleast_2d, cos, floor, r_, sign, sin, sum, where, zeros
from scipy.special import erf, factorial, gammaln
from trace_reference import assert_agrees

DATA = np.array([0.5, 1.0, 2.0, 4.0])
CALLS = 0


def kinked(x):
    """Nothing here works on a plain array of objects."""
    return sum(where(x > 0, np.maximum(x, 1), sign(x) * floor(x)) + erf(x) + gammaln(abs(x)))


def converting(x):
    return kinked(np.asarray(x, dtype=float))


@pytest.mark.parametrize(
    "convert",
    [
        lambda x: np.asarray(x),
        lambda x: np.array(x),
        lambda x: np.array(x, dtype=np.float64, ndmin=2),
        lambda x: np.array(x, copy=False),
        lambda x: asarray(x, float),
        lambda x: np.asarray(a=x),
        lambda x: np.asarray(x, dtype=x.dtype),
        lambda x: np.asarray_chkfinite(x),
        lambda x: np.ascontiguousarray(x),
        lambda x: np.require(x, float),
        lambda x: atleast_2d(x),
        lambda x: np.atleast_1d(x[0]),
        lambda x: np.asarray(x[0]),
        lambda x: x.astype(float).flatten(),
        lambda x: np.copy(x),
        lambda x: np.array([x[0], x[1], 2]),
        lambda x: np.array([[x[0], 1], x[:2]]),
        lambda x: asarray([0.5] + list(x[1::2])),
        lambda x: np.array([x[0] > 0, x[1]]) + 0.5,
        lambda x: np.concatenate(([x[0]], [1.5])),
        lambda x: r_[x[0], x],
        lambda x: np.squeeze(np.reshape(list(x), (1, -1))),
    ],
)
def test_conversions_keep_the_trace(convert):
    assert_agrees(lambda x: kinked(convert(x)))


def test_asarray_is_the_same_array_and_array_is_a_copy():
    def function(x):
        y = 2 * x
        same, copy = np.asarray(y), np.array(y)
        same[0] = 5
        copy[1] = 7
        return y + copy

    assert_agrees(function)


class Benchmark(ABC):
    def __init__(self):
        self.nfev = 0
        self._dimensions = 4
        self.weights = asarray([[3.0, 10, 30, 1], [0.1, 10, 35, 2]])
        self.work = zeros(4)

    @property
    def n(self):
        return self._dimensions

    @abstractmethod
    def fun(self, x): ...

    def __call__(self, x):
        return converting(x)

    def penalty(self, x):
        return kinked(asarray(x))

    @staticmethod
    def helper(x):
        return kinked(asarray(x))

    @classmethod
    def shared(cls, x):
        return kinked(asarray(x))


class Looping(Benchmark):
    def fun(self, x, *args):
        self.nfev += 1
        assert isinstance(self, Benchmark)
        d = zeros(self.n)
        for i in range(self.n):
            d[i] = sum(self.weights[:, i] * (x[i] - 0.5) ** 2.0)
        d += self.penalty(x) + self.helper(x) + self.shared(x)
        self.last = d
        return sum(np.maximum(self.last, 1) ** (1 / 3)) + factorial(self.n)

    def __call__(self, x):
        return super().__call__(x) + super(Looping, self).penalty(x)  # noqa: UP008

    def buffered(self, x):
        self.work[:] = x
        self.work *= 2
        return self.work @ x


@dataclasses.dataclass(frozen=True, slots=True)
class Frozen:
    shift: float

    def __call__(self, x):
        return kinked(np.asarray(x) - self.shift)


def decorated(function):
    @functools.wraps(function)
    def wrapper(*arguments):
        wrapper.calls += 1
        return function(*arguments)

    wrapper.calls = 0
    return wrapper


def importing(x):
    import numpy
    from scipy.special import erfc

    return numpy.sum(erfc(numpy.asarray(x)))


@np.errstate(all="ignore")
def quiet(x):
    return converting(x)


def seeding(x):
    np.random.seed(4)
    return x @ np.random.rand(4)


def probing(x):
    try:
        return len(x[0])
    except TypeError:
        return x[0]


def recursive(x, depth=2, convert=np.asarray):
    return kinked(convert(x)) if depth == 0 else recursive(2 * x, depth - 1)


def counting(x):
    global CALLS
    CALLS += 1
    return converting(x)


def filling(x):
    a, b, *_ = x
    y, z, e = np.zeros_like(DATA), np.ones((2, 2)), np.empty(2)
    y += a * DATA
    z[0, :] = b
    z[1, 1] = 3
    e[0], e[1] = a > 0, b > 0
    mask = np.zeros(4, dtype=bool)
    mask |= x > 0
    return kinked(y) + np.linalg.det(z) + (e[0] + e[1]) + sum(x[mask])


def filling_constants(x):
    matrix = np.array([[1.0, 0], [0, 1]])
    row = matrix[0]
    matrix[0, 1] = x[0]
    model = 0 * DATA
    model += x[1] * DATA
    ramp = arange(4.0)
    ramp *= x
    return row @ x[:2] + model @ ramp + sum(DATA[x > 0])


def constant_scratch(x):
    table = np.zeros((4, 4))
    np.fill_diagonal(table, 2)
    table[0] += arange(4)
    order = np.ones(4).cumsum().astype(int) - 1
    if table.max() > 1 and table[0, 0] == 2 and not np.isnan(table).any():
        return np.linalg.eigvalsh(table) @ x[order] + math.sqrt(table[0, 0]) + DATA[table[0] > 1][0]
    return 0


def guarded(x):
    if np.any(np.isnan(x)) or not np.isfinite(x).all() or x.ndim != 1 or len(x) < 2:
        raise ValueError("bad input")
    with np.errstate(divide="ignore"):
        try:
            return sum(x**6.0 * (2.0 + sin(1.0 / (x + np.finfo(x.dtype).eps))))
        except ZeroDivisionError:
            return np.nan


def asking_for_types(x):
    answers = [
        isinstance(x, np.ndarray),
        isinstance(x[0], float),
        isinstance(x[0], np.floating),
        isinstance(x[0] > 0, np.bool_),
        np.isscalar(x[0]),
        np.ndim(x[0]) == 0,
        type(x) is np.ndarray,
        type(x[0]) is np.float64,
        x.dtype == float,
        np.asarray(x).dtype.kind == "f",
        (x > 0).dtype == bool,
        np.issubdtype(x.dtype, np.floating),
        np.result_type(x, 1.0) == float,
        np.isrealobj(x),
        hasattr(x[0], "__len__"),
        x is None,
    ]
    return x[0] * np.array(answers)


def running_best(x):
    best = np.inf
    for value in x:
        best = builtins.min(best, cos(value))
    return f"{best:.3f} {x}" and best


PROBLEM = Looping()
TABLE = {"terms": [converting, lambda x: kinked(np.array(x))]}
SPACE = SimpleNamespace(f=converting)


@pytest.mark.parametrize(
    "function",
    [
        Looping().fun,
        Looping().buffered,
        Looping(),
        Frozen(0.5),
        lambda x: PROBLEM.fun(x) + SPACE.f(x),
        lambda x: builtins.sum(f(x) for f in TABLE["terms"]),
        lambda x: eval("kinked(np.asarray(x))"),
        functools.partial(recursive, depth=1),
        decorated(converting),
        importing,
        quiet,
        seeding,
        probing,
        recursive,
        counting,
        filling,
        filling_constants,
        constant_scratch,
        guarded,
        asking_for_types,
        running_best,
    ],
)
def test_styles(function):
    assert assert_agrees(function) == []


def test_an_installed_package_has_twins_only_for_traced_calls():
    source = """
class Problem:
    def table(self):
        return np.zeros(2).__class__ is np.ndarray

    def evaluate(self, x):
        return self.table() * np.maximum(np.asarray(x), 0)
"""
    package = {"np": np, "__name__": "benchmarks"}
    exec(compile(source, "lib/site-packages/benchmarks.py", "exec"), package)  # noqa: S102
    problem = package["Problem"]()
    assert_agrees(lambda x: problem.evaluate(x) + mpmath.fp.gamma(2.5))


def test_the_users_objects_are_not_changed():
    problem, calls = Looping(), CALLS
    before = dict(vars(problem))
    for function in (problem.fun, problem.buffered, counting):
        Recording(4).call(function)
    assert vars(problem).keys() == before.keys()
    assert all(vars(problem)[name] is value for name, value in before.items())
    assert not problem.work.any()
    assert calls == CALLS


def test_lists_that_the_function_fills_are_its_own():
    seen = []
    settings = {"scale": DATA, "f": converting}

    def function(x):
        seen.append(len(x))
        return settings["f"](x)

    Recording(4).call(function)
    assert seen == [4]


def test_other_threads_see_numpy_as_it_is_and_may_trace():
    inside, done = threading.Event(), threading.Event()

    def waiting(x):
        inside.set()
        assert done.wait(60)
        return converting(x)

    results = []
    thread = threading.Thread(target=lambda: results.append(assert_agrees(waiting)))
    thread.start()
    try:
        assert inside.wait(60)
        assert type(zeros(2)) is type(np.zeros(2)) is np.ndarray
        assert_agrees(converting)
    finally:
        done.set()
        thread.join()
    assert results == [[]]


def test_deep_and_long_formulas_need_no_recursion():
    def deep(x):
        value = x[0]
        for _ in range(1500):
            value = np.sqrt(value + x[1])
        return where(np.isnan(value), 0 * value, value)

    assert assert_agrees(deep, [[1, 2]]) == []
    assert assert_agrees(lambda x: sum(x[0] * arange(3000)), [[0.1]]) == []


def test_float_lets_a_value_through_and_is_still_a_type():
    def typed(x):
        x, half = np.asarray(x, dtype=float), float("0.5")
        assert type(half) is float and isinstance(half, int | float) and x.dtype == float
        first, second = map(float, x[:2])
        return float(np.sum(x.astype(float) ** 2)) + half * first * second + float(x[0] > 0)

    assert_agrees(typed)
