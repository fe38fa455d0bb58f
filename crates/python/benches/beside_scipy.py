"""Measures the figures of docs/python.md. It needs SciPy and an installed `infimum`."""

import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import infimum
import numpy as np
from scipy import optimize

SEEDS = 100
REPEATS = 9
# A run has missed if its value is this far above the proved minimum, for the size of that.
MISS = 1e-3


def timed(call: Callable[[], Any]) -> tuple[Any, float]:
    start = time.perf_counter()
    return call(), time.perf_counter() - start


def compare(name: str, prove: Callable[[], infimum.Result], peer: Callable[[int], float]) -> None:
    """Prints a row of the table. `peer` gives the value that SciPy reaches from a seed."""
    results, ours = zip(*(timed(prove) for _ in range(REPEATS)), strict=True)
    values, theirs = zip(*(timed(partial(peer, seed)) for seed in range(SEEDS)), strict=True)
    minimum = results[0].minimum
    assert results[0].success and min(values) >= minimum.lower - 1e-9
    misses = sum(value > minimum.upper + MISS * abs(minimum.upper) for value in values)
    print(
        f"| {name} | {minimum:.8} | {1e3 * statistics.median(ours):.0f} ms "
        f"| {misses} of {SEEDS} | {1e3 * statistics.median(theirs):.0f} ms |"
    )


def egg_holder(x: Any) -> Any:
    a, b = x[:-1], x[1:] + 47
    return -np.sum(b * np.sin(np.sqrt(abs(b + a / 2))) + a * np.sin(np.sqrt(abs(a - b))))


def evolve(count: int) -> None:
    bounds = [(-512, 512)] * count
    compare(
        f"Egg Holder in {count} variables, beside `differential_evolution`",
        lambda: infimum.minimize(egg_holder, bounds, threads=1),
        lambda seed: optimize.differential_evolution(egg_holder, bounds, rng=seed).fun,
    )


def ringing(t: Any, height: Any, decay: Any, frequency: Any) -> Any:
    return height * np.exp(-decay * t) * np.sin(frequency * t)


RINGING_BOUNDS = ([0, 0, 0], [5, 1, 20])


def observations(count: int) -> tuple[Any, Any]:
    t = np.linspace(0, 10, count)
    return t, ringing(t, 2, 0.2, 3) + np.random.default_rng(0).normal(0, 0.1, count)


def fit_curve() -> None:
    t, y = observations(100)

    def peer(start: Any) -> float:
        try:
            found = optimize.curve_fit(ringing, t, y, start, bounds=RINGING_BOUNDS)[0]
        except RuntimeError:
            return np.inf
        return float(np.sum((ringing(t, *found) - y) ** 2))

    compare(
        "a damped sine through 100 points, beside `curve_fit` from a random start",
        lambda: infimum.fit(ringing, t, y, RINGING_BOUNDS, threads=1),
        lambda seed: peer(np.random.default_rng(seed).uniform(*RINGING_BOUNDS)),
    )
    print(f"\nFrom its default start, curve_fit ends at {peer(None):.4g}.")


def trace_long_fit() -> None:
    # With no time to search, the call traces, checks the trace, builds the graph and returns.
    call = partial(infimum.fit, ringing, *observations(10_000), RINGING_BOUNDS, time_limit=0)
    seconds = statistics.median(timed(call)[1] for _ in range(REPEATS))
    print(f"Tracing a fit to 10,000 points takes {seconds:.2f} s.")


if __name__ == "__main__":
    evolve(2)
    evolve(5)
    fit_curve()
    trace_long_fit()
