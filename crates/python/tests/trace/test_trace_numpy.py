"""Each traced function of NumPy and SciPy has the value that the library gives."""

import itertools

import numpy as np
import pytest
import scipy.linalg
import scipy.optimize
import scipy.sparse
import scipy.spatial
import scipy.stats
from scipy import special
from trace_reference import assert_agrees

A = np.array([[2.0, 0, 1, -1], [0, 3, 0, 0.5], [1, 0, -2, 0], [0, 1, 1, 4]])
T = np.array([0.0, 0.5, 1.5, 4.0])
NAMES = {
    "np": np,
    "special": special,
    "scipy": scipy,
    "A": A,
    "T": T,
    "S": scipy.sparse.csr_matrix(A),
    "R": scipy.sparse.coo_array(A),
}

#: With ties, zeros, poles and the edges of domains.
EDGES = [-2.5, -1.0, -0.3, 0.0, 0.5, 1.0, 1.5, 3.25]

UNARY = """negative positive absolute fabs square reciprocal sqrt cbrt exp exp2 expm1 log log2 log10
log1p sin cos tan arcsin arccos arctan sinh cosh tanh arcsinh arccosh arctanh sign floor ceil trunc
rint round deg2rad radians rad2deg degrees conjugate signbit sinc logical_not isnan isinf
isfinite real imag"""
BINARY = """add subtract multiply divide power float_power hypot arctan2 logaddexp logaddexp2 maximum
minimum fmax fmin floor_divide mod fmod copysign heaviside less less_equal greater greater_equal
equal not_equal logical_and logical_or logical_xor isclose"""
SPECIAL_UNARY = """erf erfc erfcx gamma gammaln loggamma digamma cbrt expm1 log1p sinc expit log_expit
logit ndtr log_ndtr entr exprel exp2 exp10 cosm1 sindg cosdg tandg round factorial"""
SPECIAL_BINARY = "xlogy xlog1py rel_entr kl_div huber pseudo_huber"


def named(module, names):
    return [pytest.param(getattr(module, name), id=name) for name in names.split()]


@pytest.mark.parametrize("function", named(np, UNARY) + named(special, SPECIAL_UNARY))
def test_functions_of_one_argument(function):
    assert_agrees(function, [EDGES])
    assert_agrees(lambda x: function(x[0]), [[0.75]])
    assert_agrees(lambda x: function([x[0], 1.0 if function is np.arccosh else 0.25]), [[0.75]])


@pytest.mark.parametrize("function", named(np, BINARY) + named(special, SPECIAL_BINARY))
def test_functions_of_two_arguments(function):
    pairs = set(itertools.product(EDGES, EDGES))
    if function is np.arctan2:
        pairs.remove((0, 0))
    assert_agrees(lambda x: function(x[0], x[1]), sorted(pairs))
    assert_agrees(lambda x: [function(x, 1.5), function(0.5, x)], [EDGES])


EXPRESSIONS = """
x.sum() + x.prod() + x.mean() + x.var() + x.std(ddof=1) + x.max() * x.min()
np.sum(A * x, axis=0) + np.prod(A + x, 1) + np.mean(A * x, axis=-1) + np.amax(A * x, axis=(0,))
np.var(A * x, axis=1, keepdims=True)
[np.sum(x[:0]), np.prod(x[:0]), np.sum(x[0]), np.max(x[0]), np.max(x, initial=1)]
[np.sum(x, where=x > 0), np.max(x, where=T > 1, initial=-np.inf)]
[np.ptp(x), np.median(x), np.median(x[:3]), np.average(x, weights=T), np.trace(A * x)]
np.average(A * x, axis=0, weights=T)
[np.cumsum(x), np.cumprod(x), x.cumsum(), np.sort(x), np.roll(x, 1), np.flip(x), np.gradient(x)]
np.cumsum(A * x, axis=0) + np.sort(A * x, axis=0)
np.diff(x, 2)
x.real + x.imag + x[0].real + x[1].imag + x.conj() + x[0].conjugate() + np.logspace(x[0], 1, 4)
np.diff(x, prepend=0)
[np.add.reduce(x), np.subtract.reduce(x), np.hypot.reduce(x), np.logaddexp.reduce(x)]
np.maximum.accumulate(x)
np.subtract.outer(x, T) + np.outer(x, x) + x[:, None] * x[np.newaxis]
[A @ x, x @ A, A.dot(x), x.dot(A), np.dot(A, x), np.matmul(A, x), np.inner(A, x), np.dot(2, x)]
[x @ A @ x, np.vdot(x, T), np.dot(x, x), np.tensordot(x, x, 1), [1, 2, 3, 4] @ x]
np.stack([A * x, A + x]) @ (A - x)
[np.einsum('i,ij,j', x, A, x), np.einsum('ii', A * x), np.einsum('i->', x)]
np.einsum('ij,jk->ki', A * x, A) + np.einsum('ji', A * x) + np.einsum('...j,j->...', A, x)
np.kron(x[:2], x[2:]) + np.convolve(x, [1, 2], 'same')
np.cross(x[:3], x[1:])
[np.polyval([1, 0, -2, 3], x), np.polyval(x, T), np.poly1d([1, 2, 3])(x)]
np.polynomial.polynomial.polyval(T, x) + np.polynomial.chebyshev.chebval(x, [1, 2, 3])
np.polynomial.Polynomial([1, 2, 3])(x[0])
[np.interp(x, T - 1, T**2), np.interp(x, T / 4, T, left=-1, right=7), np.interp(T - 1, T, x)]
[np.linalg.norm(x, order) for order in (None, 0, 1, 2, 3, 4, 0.5, -1, np.inf, -np.inf)]
[np.linalg.norm(A * x, order) for order in (None, 'fro', 1, -1, np.inf, -np.inf)]
np.linalg.norm(A * x, axis=1) + scipy.linalg.norm(x) + np.linalg.norm([x[0], 1])
[np.linalg.det(A + np.diag(x)), np.linalg.det([[x[0], 1], [2, x[1]]])]
[np.linalg.solve(A + np.diag(x), T), np.linalg.solve(A, x), scipy.linalg.solve(A, x)]
np.linalg.inv(A + x) + np.linalg.matrix_power(A * x, 3)
[np.where(x > 0, np.log(x), -x), np.where(T > 1, x, 0), np.where(np.floor(x), 1, x)]
np.select([x < -1, x < 1], [x**2, np.sin(x)], default=3)
np.piecewise(x, [x < 0, x < -1], [lambda t: -t, 5, np.sqrt])
[np.clip(x, -1, 1), x.clip(0), np.clip(x, None, T), np.clip(T, x[0], np.inf), x.clip(max=1)]
[np.round(x, 1), np.around(30 * x, -1), x.round(), x // 0.3, x % -0.3, *divmod(x, 0.7), *np.modf(x)]
[(x > 0) & (x < 1), (x < 0) | ~(x < 1), (x > 0) ^ (x > 1), (x > 0) == (x > 1), (T > 1) & (x > 0)]
[(x > 0) + (x > 1), (x > 0) * 1 + (x > 1), (x > 0) * x, 1 - (x > 0), (x > 0).astype(float) * 2]
[np.sum(x > 0), np.mean(x > 0), np.count_nonzero(x > 0), np.any(x > 1), (x < 1).all()]
[np.sum(x[x > 0] ** 2), x[x < 1].prod(), sum(np.log(x[x > 0])), (2 * x[x > 0] + x[x > 0]).sum()]
[(3 * x).astype(int), np.floor(x).astype(np.int64), x.astype(bool), x.astype(np.float64)]
[x**2.0, x**-1, abs(x) ** (1 / 3), 2**x, T ** abs(x), T ** abs(x[0]), x**0, x**0.5, (-1) ** x.round()]
np.concatenate(([0], x[[0, 2]], x[T > 1], x[::-2], np.append(x, 1), np.delete(x, 1), np.tile(x, 2)))
np.hstack([x[0], x, np.repeat(x, 2), np.insert(x, 1, 3.0), np.pad(x, 1), np.take(x, [1])])
np.r_[0, x, x[0], 1:3] + np.c_[x, T].T.ravel()
np.vstack([x, T]).T @ np.column_stack([x[:2], T[:2]])
np.triu(A * x) + np.tril(np.outer(x, x), -1) + np.diag(x) + np.vander(x)
np.meshgrid(x, T)
[np.full(4, x[0]), np.full_like(x, 2) * x, np.ones_like(x) * x[0], np.linspace(x[0], x[1], 4)]
[np.fromiter((v * v for v in x), float), np.apply_along_axis(np.max, 0, A * x)]
np.vectorize(lambda a, b: max(a, b))(x, T)
[np.where(np.isnan(np.sqrt(x)), 7, np.sqrt(x)), np.nan_to_num(np.log(x)), np.fmax(np.sqrt(x), 1)]
[np.nansum(np.sqrt(x)), np.nanmax(np.arcsin(x)), np.sum(np.isfinite(np.log(x) + np.sqrt(1 - x)))]
[np.where(x > 0, x, np.inf), 2 * np.where(x > 0, np.nan, x) + 1, x < np.inf, np.minimum(x, np.inf)]
[np.exp(-np.where(x > 0, x, np.inf)), np.minimum(np.where(x > 0, x, np.inf), 1)]
[np.min(np.where(x > 0, x, np.inf)), 1 / np.where(x[0] > 0, x[0], np.inf)]
[special.logsumexp(x), special.logsumexp(x, b=T), special.beta(x[0], x[1]), special.betaln(x[0], 2)]
[special.softmax(x), special.log_softmax(x), special.boxcox(abs(x), 0), special.boxcox1p(T, x)]
scipy.optimize.rosen(x)
[special.xlogy(x, x), special.xlogy(x**2, x**2), special.xlogy(T, x), special.rel_entr(x, T)]
[getattr(scipy.stats.norm, f)(T, x[0], x[1]) for f in ('pdf', 'logpdf', 'cdf', 'logcdf', 'sf')]
[np.where(x < 0, -x, x), np.where(x < 0, x, -x), np.where(x > 1, -x, x), np.where(x > T, x, T)]
[np.where(x < T, x, T), np.where(x < T, T, x), np.where(x < 1, 2, x), np.where(A.dot(x) > 0, 1, x)]
[np.sum(np.diff(x > 0)), np.trace(A * x > 0), *(np.concatenate([x > 0, x]) + (x[0] > 0))]
scipy.spatial.distance.pdist(x.reshape(2, 2)) + scipy.spatial.distance.cdist([x], A, 'cityblock')
[S @ x, S.dot(x), S * x, x @ S, S.T @ x, (2 * S - S.T) @ x, R @ x, T * x @ R, S @ T]
scipy.sparse.diags([1, -2, 1], [-1, 0, 1], shape=(4, 4), dtype=float) @ x
[max(x), min(x[0], 1, x[1]), sorted(x)[1], round(x[0]), round(x[0], 1), pow(x[0], 2), abs(x[0])]
[sum(x), sum(v > 0 for v in x), any(x > 1), all(v < 1 for v in x), max(abs(v) for v in x.tolist())]
"""


@pytest.mark.parametrize("expression", EXPRESSIONS.strip().splitlines())
def test_expressions(expression):
    assert_agrees(eval(f"lambda x: {expression}", dict(NAMES)))


@pytest.mark.parametrize(
    "function",
    named(np, "add subtract multiply divide power maximum minimum hypot"),
)
def test_long_arrays_are_recorded_as_short_ones_are(function):
    data = np.r_[EDGES, np.arange(64) / 7]
    if function is np.divide:
        data = data[data != 0]

    def long(x):
        y = np.exp(-np.square(x[0] * data + x[1]))
        z = np.sqrt(x[1]) + data
        pairs = [(y, data), (data, z), (y, z), (z, z), (y, 2), (x[1], data), (data > x[0], y)]
        return [function(a, b) for a, b in pairs]

    assert_agrees(long, [[0.3, 0.7]])


def test_long_sums_keep_each_term_and_each_domain():
    data = np.arange(301.0)
    assert_agrees(lambda x: np.sum(data * np.sqrt(x[0] + data)), [[0.5], [-0.5]])


def test_a_library_function_may_be_the_whole_function():
    assert_agrees(scipy.optimize.rosen)
    assert_agrees(special.logsumexp)


def test_a_zero_in_the_data_may_be_raised_to_a_variable():
    assert_agrees(lambda x: T ** x[0], [[-1], [0], [2]])


@pytest.mark.parametrize(
    "model",
    [
        lambda t, a, b: a / (1 + (b / t) ** a),
        lambda t, a, b: a * np.exp(-b / t) + np.arctan(b / t) + np.tanh(a / t),
        lambda t, a, b: a / (1 + np.exp(a * (np.log(t) - np.log(b)))),
    ],
)
def test_a_model_may_pass_through_infinity_at_a_zero_in_the_data(model):
    for data in (T, np.arange(70.0)):
        assert_agrees(lambda x, t=data: model(t, *x), [[2, 3], [-1.5, 0.5]])


def test_masks_on_one_axis_and_as_indices():
    def function(x):
        y = np.outer(x, T)
        y[x > 1] = 0
        y[x < 0, 1] = np.where(x[x < 0] < -1, 1, np.clip(x[x < 0], -0.5, 0))
        y[..., x > 0] *= 2
        y[1:, x < -1] += 1
        z = x.copy()
        chosen = np.where(x > 0)
        z[chosen] = np.sqrt(x[chosen])
        z[np.flatnonzero(x < -1)] = 7
        return y + z + y[x > 0].sum()

    assert_agrees(function)


def test_assignments_and_operators_in_place():
    def function(x):
        y = x.copy()
        view = y[1:]
        y[y < 0] = 0
        view *= 2
        y[x > 1] += x[x > 1] ** 2
        y[0], y[3] = y[3], 1
        np.sin(y, out=y)
        np.add.at(y, [0, 0, 2], x[:3])
        z = np.divide(1, x, out=np.zeros_like(x), where=x > 0)
        np.copyto(z, 3 * x, where=x < -1)
        np.cumsum(z, out=z)
        y.sort()
        return y + z

    assert assert_agrees(function) == []
