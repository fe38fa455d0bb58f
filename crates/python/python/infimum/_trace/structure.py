"""What the nodes of a formula show of it."""

from fractions import Fraction

from .tape import LEAVES, PREDICATES, Node, Tape, Term, Value, active

#: The operations that are defined for all operands.
_TOTAL = LEAVES | PREDICATES
_TOTAL |= {"add", "sub", "mul", "neg", "abs", "min", "max", "hypot", "if", "sign", "floor", "ceil"}
_TOTAL |= {"round", "rint", "exp", "expm1", "sin", "cos", "sinc", "atan", "sinh", "cosh", "tanh"}
_TOTAL |= {"asinh", "erf", "erfc", "cbrt"}


def is_total(value: Value) -> bool:
    """Whether the value is defined at every point, as far as its operations show."""
    if not isinstance(value, Term):
        return True
    tape = active(value)
    nodes, total = tape.nodes.list, tape.total
    stack = [tape.node(value)]
    while stack:
        position = stack.pop()
        if position in total:
            continue
        name, *operands = nodes[position]
        if name in LEAVES:
            total[position] = True
        elif missing := [operand for operand in operands if operand not in total]:
            stack += [position, *missing]
        else:
            last = constant_at(tape, operands[-1])
            total[position] = all(total[operand] for operand in operands) and (
                name in _TOTAL
                or (name == "div" and last is not None and last != 0)
                or (name == "pow" and last is not None and last >= 0 and last % 1 == 0)
            )
    return total[value.node]


def constant_at(tape: Tape, position: int) -> float | Fraction | None:
    """The number at this node, if it is one."""
    node = tape.nodes.list[position]
    return node[1] if node[0] in ("float", "rational") else None


def same_formula(tape: Tape, first: int, second: int) -> bool:
    """Whether two nodes are the same formula, as when `x < 0` is written twice."""
    nodes = tape.nodes.list
    seen, stack = set(), [(first, second)]
    while stack:
        pair = stack.pop()
        if pair[0] != pair[1] and pair not in seen:
            seen.add(pair)
            a, b = nodes[pair[0]], nodes[pair[1]]
            if a[0] != b[0] or a[0] == "range" or (a[0] in LEAVES and a != b):
                return False
            if a[0] not in LEAVES:
                stack += zip(a[1:], b[1:], strict=True)
    return True


def continuous_form(tape: Tape, condition: int, a: int, b: int) -> Node | None:
    """The `min`, `max` or `abs` that equals `a if condition else b`, if its form shows one.

    The solver can use its slopes, where it must take a conditional for a jump.
    """
    nodes = tape.nodes.list
    if nodes[condition][0] not in ("<", "<="):
        return None
    _, low, high = nodes[condition]
    for name, first, second in (("min", low, high), ("max", high, low)):
        if same_formula(tape, a, first) and same_formula(tape, b, second):
            return name, a, b
    for value, zero, negated, kept in ((low, high, a, b), (high, low, b, a)):
        if (
            constant_at(tape, zero) == 0
            and nodes[negated][0] == "neg"
            and same_formula(tape, nodes[negated][1], value)
            and same_formula(tape, kept, value)
        ):
            return "abs", value
    return None
