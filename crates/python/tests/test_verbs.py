"""`roots`, `pave`, `enclose`, `explore` and `load`."""

import math
import pickle
from fractions import Fraction

import infimum
import numpy as np
import pytest
from infimum import Interval


def test_roots():
    result = infimum.roots(lambda x, k: np.sin(k * x), [(-1, 7)], args=(1,))
    assert result.success and result.status == "complete" and "exactly 3" in result.message
    assert result.x.ravel() == pytest.approx([0, math.pi, 2 * math.pi])
    assert Interval.PI & result.roots[1][0] != Interval.EMPTY and "<svg" in result._repr_svg_()
    positive = infimum.roots(lambda x: x**2 == 4, [(None, None)], constraints=lambda x: x > 0)
    assert len(positive.roots) == 1 and 2 in positive.roots[0]


def test_roots_that_are_missing_or_undecided():
    none = infimum.roots(lambda x: x**2 + 1, [(-1, 1)])
    assert none.success and none.x.shape == (0, 1)
    curve = infimum.roots(lambda x: x @ x - 1, [(-2, 2)] * 2, max_boxes=200)
    assert not curve.success and any([0, 1] in box for box in curve.roots)


def test_a_paving_agrees_with_its_constraint():
    result = infimum.pave(lambda x, r: x @ x <= r**2, [(-3, 3), (0, 3)], args=2, x_tol=[0.1, 0.05])
    assert result.success and 2 * Interval.PI in result.volume and result.volume.width < 1
    assert ((result.inner**2).max(axis=2).sum(axis=1) <= 4).all()
    assert (np.diff(result.boundary)[..., 0] <= [0.1, 0.05]).all()
    assert np.diff(result.inner).prod(axis=1).sum() == pytest.approx(result.volume.lower)
    assert [2, 0] in result.hull and "<svg" in result._repr_svg_() and "volume" in repr(result)
    empty = infimum.pave(lambda x: x @ x < 0, [(-1, 1)] * 2)
    assert empty.hull is None and empty.volume == 0 and empty.inner.shape == (0, 2, 2)


def test_enclose_is_tight_and_holds_at_a_limit():
    first, second = infimum.enclose(lambda x: [x[0] - x[0] ** 2, 1 / x[0]], [(0, 1)])
    assert Interval(0, 0.25) in first and first.width < 0.25001 and second.upper == math.inf
    assert Interval(0, 0.25) in infimum.enclose(lambda x: x[0] - x[0] ** 2, [(0, 1)], time_limit=0)
    assert infimum.enclose(np.square, (-1, 2)) == Interval(0, 4)
    assert infimum.enclose(np.sum, [(0, 1)], constraints=lambda x: x >= 2).is_empty
    with pytest.warns(UserWarning, match="base is negative"):
        infimum.enclose(lambda x: x[0] ** 1.5, [(-1, 1)])


def test_explore_takes_any_function_and_proves_nothing():
    calls = []

    def function(x, shift):
        calls.append(x)
        return math.cos(3 * x[0]) + abs(x[0] - shift) / 9 if x[0] > 0 else math.nan

    found = infimum.explore(function, [(-1, 9)], args=math.pi, max_evals=500, seed=3)
    assert found.x == pytest.approx([math.pi], abs=1e-3) and found.nfev == len(calls) <= 500
    assert found.status == "unproved" and "nothing is proved" in repr(found) and found.success
    assert not hasattr(found, "minimum") and len(found.local_optima) > 1
    assert not infimum.explore(lambda x: math.nan, [(0, 1)], max_evals=9).success
    stopped = infimum.explore(function, [(-1, 9)], args=0, callback=lambda now: now.fun < 0)
    assert stopped.reason == "interrupted" and stopped.fun < 0


def test_explore_passes_errors_on():
    with pytest.raises(ZeroDivisionError):
        infimum.explore(lambda x: 1 / 0, [(0, 1)])
    with pytest.raises(TypeError, match="one real number"):
        infimum.explore(lambda x: None, [(0, 1)])
    with pytest.raises(ValueError, match="finite"):
        infimum.explore(sum, [(0, None)])
    with pytest.raises(ValueError, match="annealing"):
        infimum.explore(sum, [(0, 1)], method="best")


def test_a_model_goes_to_each_verb(tmp_path):
    path = tmp_path / "hill.bch"
    path.write_text("variables t in [0, 3]; maximize t*(2 - t);")
    model = pickle.loads(pickle.dumps(infimum.load(path)))
    assert (model.variables, model.bounds, model.sense) == (["t"], [(0, 3)], "maximize")
    assert 1 in model.solve().maximum and infimum.maximize(model).notes == [] and model([3]) == -3
    turned = infimum.minimize(model)
    assert -3 in turned.minimum and "asks to maximize" in turned.notes[0]
    assert Interval(-3, 1) in infimum.enclose(model) and "t in [0, 3]" in str(model)
    assert infimum.explore(model, max_evals=99).fun == pytest.approx(1)
    with pytest.raises(TypeError, match="bounds"):
        infimum.minimize(model, [(0, 1)])

    path.write_text("variables t in [0, 3]; constraints t^2 = 4; end")
    system = infimum.load(path)
    assert 2 in infimum.roots(system).roots[0] and 2 in infimum.pave(system).hull
    assert system.solve().x == pytest.approx([2])


def test_a_file_with_rounded_numbers(checkout):
    model = infimum.load(checkout / "testdata/meaning/third.nl")
    assert 3 in model.solve().minimum and "as 1/3" in model.solve().notes[0]
    assert 4 in model.solve(literal=True).minimum


def test_a_bad_file_is_named(tmp_path):
    with pytest.raises(FileNotFoundError):
        infimum.load(tmp_path / "model.bch")
    (tmp_path / "model.bch").write_text("variables x;\nminimize x + y;")
    with pytest.raises(ValueError, match=r"model\.bch:2:14: unknown name"):
        infimum.load(tmp_path / "model.bch")


def test_constants_beside_a_vanishing_product_are_not_rounded():
    values = infimum.enclose(lambda x: x[0] * 0 + 0.1 + 0.2, [(0, 1)])
    assert values.lower < Fraction(0.1) + Fraction(0.2) < values.upper
