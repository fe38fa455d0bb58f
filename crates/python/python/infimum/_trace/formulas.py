"""The formula of each of NumPy's ufuncs, on single values."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from . import domains
from .algebra import (
    at_most,
    equal,
    exact,
    is_truth,
    less,
    logical_and,
    logical_not,
    logical_or,
    number,
    operation,
    truth,
    where,
)
from .arithmetic import add, divide, multiply, power, subtract
from .tape import Term, Value, active, refuse

Formula = Callable[..., Value]

absolute = partial(operation, "abs")
exp = partial(operation, "exp")
floor = partial(operation, "floor")
ln = partial(operation, "ln")
log1p = partial(operation, "log1p")
negative = partial(operation, "neg")
sqrt = partial(operation, "sqrt")


def pi() -> Term:
    """The real number, which functions such as `sinc` and `radians` are defined with."""
    return active().record("pi")


def square(a: Value) -> Value:
    """`a**2`."""
    return power(a, 2.0)


def maximum(a: Value, b: Value) -> Value:
    """The greater value."""
    return logical_or(a, b) if is_truth(a) and is_truth(b) else operation("max", a, b)


def minimum(a: Value, b: Value) -> Value:
    """The lesser value."""
    return logical_and(a, b) if is_truth(a) and is_truth(b) else operation("min", a, b)


def clip(a: Value, lower: Value, upper: Value) -> Value:
    """`np.clip`, where a bound may be `None`."""
    a = a if lower is None else maximum(a, lower)
    return a if upper is None else minimum(a, upper)


def truncate(a: Value) -> Value:
    """The whole part, as a sum of two rising functions, whose enclosure is tight."""
    return add(floor(maximum(a, 0)), operation("ceil", minimum(a, 0)))


def round_to(a: Value, decimals: int = 0) -> Value:
    """`np.round`: ties go to the even neighbour."""
    if decimals == 0:
        return operation("rint", a)
    scale = Fraction(10) ** int(decimals)
    return divide(operation("rint", multiply(a, scale)), scale)


def floor_divide(a: Value, b: Value) -> Value:
    """`a // b`."""
    return floor(divide(a, b))


def remainder(a: Value, b: Value) -> Value:
    """`a % b`, which has the sign of `b`."""
    return subtract(a, multiply(b, floor_divide(a, b)))


def not_equal(a: Value, b: Value) -> Value:
    """`a != b`."""
    return logical_not(equal(a, b))


def sinc(a: Value) -> Value:
    """`np.sinc`, which is sin(πa)/(πa)."""
    return operation("sinc", multiply(pi(), a))


def log_add_exp(a: Value, b: Value) -> Value:
    """`ln(exp(a) + exp(b))`, which is smooth in this form."""
    return ln(add(exp(a), exp(b)))


def _log_base(base: int, a: Value) -> Value:
    return divide(ln(a), ln(base))


def _skipping_nan(choose: Formula, a: Value, b: Value) -> Value:
    return where(domains.is_nan(a), b, where(domains.is_nan(b), a, choose(a, b)))


def _exclusive_or(p: Value, q: Value) -> Value:
    return where(p, logical_not(q), truth(q))


def _bitwise(formula: Formula, *operands: Value) -> Value:
    if not all(map(is_truth, operands)):
        refuse(
            "&, |, ^ and ~ are traced on comparisons only. They bind tighter than < does, so "
            "write brackets, as in (0 < x) & (x < 1)."
        )
    return formula(*operands)


def _copy_sign(a: Value, b: Value) -> Value:
    if not isinstance(b, Term):
        return negative(absolute(a)) if str(b).startswith("-") else absolute(a)
    return where(less(b, 0), negative(absolute(a)), absolute(a))


TRIGONOMETRIC = ("sin", "cos", "tan", "tan2", "sinh", "cosh", "tanh")
#: The operations that NumPy has under their own name.
SAME_NAME = {"sqrt", "cbrt", "exp", "expm1", "log1p", "hypot", "sign", "floor", "ceil", "rint"}
SAME_NAME |= set(TRIGONOMETRIC) - {"tan2"}

UFUNCS: dict[str, Formula] = {
    **{name: partial(operation, name) for name in SAME_NAME},
    **{f"arc{name}": partial(operation, f"a{name}") for name in TRIGONOMETRIC},
    "add": add,
    "subtract": subtract,
    "multiply": multiply,
    "divide": divide,
    "power": power,
    "float_power": power,
    "negative": negative,
    "positive": number,
    "conjugate": number,
    "real": number,
    "imag": lambda _: 0.0,
    "absolute": absolute,
    "fabs": absolute,
    "square": square,
    "reciprocal": partial(divide, 1),
    "log": ln,
    "log2": partial(_log_base, 2),
    "log10": partial(_log_base, 10),
    "exp2": partial(power, 2),
    "logaddexp": log_add_exp,
    "logaddexp2": lambda a, b: _log_base(2, add(power(2, a), power(2, b))),
    "ldexp": lambda a, n: multiply(a, power(exact(2), n)),
    **dict.fromkeys(("deg2rad", "radians"), lambda a: multiply(a, divide(pi(), 180))),
    **dict.fromkeys(("rad2deg", "degrees"), lambda a: multiply(a, divide(180, pi()))),
    "maximum": maximum,
    "minimum": minimum,
    "fmax": partial(_skipping_nan, maximum),
    "fmin": partial(_skipping_nan, minimum),
    "clip": clip,
    "trunc": truncate,
    "floor_divide": floor_divide,
    "remainder": remainder,
    "fmod": lambda a, b: subtract(a, multiply(b, truncate(divide(a, b)))),
    "copysign": _copy_sign,
    "signbit": lambda a: less(a, 0),
    "heaviside": lambda a, at_zero: where(less(a, 0), 0.0, where(less(0, a), 1.0, at_zero)),
    "less": less,
    "less_equal": at_most,
    "greater": lambda a, b: less(b, a),
    "greater_equal": lambda a, b: at_most(b, a),
    "equal": equal,
    "not_equal": not_equal,
    "logical_and": logical_and,
    "logical_or": logical_or,
    "logical_xor": _exclusive_or,
    "logical_not": logical_not,
    "bitwise_and": partial(_bitwise, logical_and),
    "bitwise_or": partial(_bitwise, logical_or),
    "bitwise_xor": partial(_bitwise, _exclusive_or),
    "invert": partial(_bitwise, logical_not),
    "isnan": domains.is_nan,
    "isinf": domains.is_infinite,
    "isfinite": domains.is_finite,
}

#: The ufuncs with two results.
PAIRS: dict[str, tuple[Formula, Formula]] = {
    "divmod": (floor_divide, remainder),
    "modf": (lambda a: subtract(a, truncate(a)), truncate),
}
