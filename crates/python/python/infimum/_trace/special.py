"""The formulas of the functions of `scipy.special`, on single values."""

import math
from functools import partial

from .algebra import PLAIN, at_most, equal, exact, less, operation, where
from .arithmetic import add, divide, multiply, power, subtract
from .formulas import (
    UFUNCS,
    Formula,
    absolute,
    exp,
    ln,
    log1p,
    maximum,
    minimum,
    negative,
    pi,
    sqrt,
    square,
)
from .structure import same_formula
from .tape import Term, Value

erfc = partial(operation, "erfc")
expm1 = partial(operation, "expm1")
gamma = partial(operation, "gamma")
lgamma = partial(operation, "lgamma")


def _only_if(condition: Value, value: Value) -> Value:
    return where(condition, value, math.nan, plain=True)


def expit(a: Value) -> Value:
    """The logistic function."""
    return divide(1, add(1, exp(negative(a))))


def ndtr(a: Value) -> Value:
    """The standard normal distribution function."""
    return divide(erfc(divide(negative(a), sqrt(2))), 2)


def factorial(a: Value) -> Value:
    """Γ(a + 1), and 0 for a negative argument, as in SciPy."""
    return where(less(a, 0), 0.0, gamma(add(a, 1)))


def _times(logarithm: Formula, a: Value, b: Value) -> Value:
    value = multiply(a, logarithm(b))
    return value if type(b) in PLAIN and b > 0 else where(equal(a, 0), 0.0, value)


def _x_ln_x(a: Value) -> Value:
    # It is above -√a. That bound tends to 0 with a, as the enclosure of the product does not.
    return where(equal(a, 0), 0.0, maximum(multiply(a, ln(a)), negative(sqrt(a))))


def _x_ln_y(a: Value, b: Value) -> Value:
    if isinstance(a, Term) and isinstance(b, Term) and same_formula(a.tape, a.node, a.tape.node(b)):
        return _x_ln_x(a)
    return _times(ln, a, b)


def _relative_entropy(a: Value, b: Value) -> Value:
    return _only_if(at_most(0, b), subtract(_x_ln_x(a), _times(ln, a, b)))


def _huber(delta: Value, r: Value) -> Value:
    # With m = min(|r|, δ), both branches are m(|r| - m/2), which shows that they join.
    m = minimum(absolute(r), delta)
    return _only_if(at_most(0, delta), multiply(m, subtract(absolute(r), divide(m, 2))))


def _pseudo_huber(delta: Value, r: Value) -> Value:
    value = multiply(delta, subtract(operation("hypot", delta, r), delta))
    return _only_if(at_most(0, delta), value)


def _box_cox(logarithm: Formula, a: Value, exponent: Value) -> Value:
    base = a if logarithm is ln else add(exact(1), a)
    return where(
        equal(exponent, 0), logarithm(a), divide(subtract(power(base, exponent), 1), exponent)
    )


def _in_degrees(name: str, a: Value) -> Value:
    return operation(name, UFUNCS["radians"](a))


SPECIAL_UFUNCS: dict[str, Formula] = {
    **{name: partial(operation, name) for name in ("erf", "cbrt", "log1p")},
    "erfc": erfc,
    "expm1": expm1,
    "gamma": gamma,
    "gammaln": lgamma,
    "loggamma": lambda a: _only_if(less(0, a), lgamma(a)),
    "psi": partial(operation, "digamma"),
    "beta": lambda a, b: divide(multiply(gamma(a), gamma(b)), gamma(add(a, b))),
    "betaln": lambda a, b: subtract(add(lgamma(a), lgamma(b)), lgamma(add(a, b))),
    "erfcx": lambda a: multiply(exp(square(a)), erfc(a)),
    "expit": expit,
    "log_expit": lambda a: negative(log1p(exp(negative(a)))),
    "logit": lambda a: subtract(ln(a), log1p(negative(a))),
    "ndtr": ndtr,
    "log_ndtr": lambda a: ln(ndtr(a)),
    "xlogy": _x_ln_y,
    "xlog1py": partial(_times, log1p),
    "entr": lambda a: negative(_x_ln_x(a)),
    "rel_entr": _relative_entropy,
    "kl_div": lambda a, b: add(subtract(_relative_entropy(a, b), a), b),
    "huber": _huber,
    "pseudo_huber": _pseudo_huber,
    "boxcox": partial(_box_cox, ln),
    "boxcox1p": partial(_box_cox, log1p),
    "exprel": lambda a: where(equal(a, 0), 1.0, divide(expm1(a), a)),
    "exp2": partial(power, 2),
    "exp10": partial(power, 10),
    "cosm1": lambda a: multiply(-2, square(operation("sin", divide(a, 2)))),
    "sindg": partial(_in_degrees, "sin"),
    "cosdg": partial(_in_degrees, "cos"),
    "tandg": partial(_in_degrees, "tan"),
    "round": partial(operation, "rint"),
}


def _normal(formula: Formula) -> Formula:
    def at(x: Value, mean: Value, deviation: Value) -> Value:
        return _only_if(
            less(0, deviation), formula(divide(subtract(x, mean), deviation), deviation)
        )

    return at


def _normalizer(deviation: Value) -> Value:
    return multiply(sqrt(multiply(2, pi())), deviation)


#: The methods of `scipy.stats.norm`, of a point, the mean and the standard deviation.
NORMAL: dict[str, Formula] = {
    "pdf": _normal(lambda z, s: divide(exp(multiply(-0.5, square(z))), _normalizer(s))),
    "logpdf": _normal(lambda z, s: subtract(multiply(-0.5, square(z)), ln(_normalizer(s)))),
    "cdf": _normal(lambda z, _: ndtr(z)),
    "logcdf": _normal(lambda z, _: ln(ndtr(z))),
    "sf": _normal(lambda z, _: ndtr(negative(z))),
}
