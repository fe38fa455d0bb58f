"""Callbacks, threads and Ctrl-C."""

import inspect
import json
import signal
import subprocess
import sys
import threading
import time

import infimum
import numpy as np
import pytest

BOUNDS = [(-9, 9)] * 25


def endless(x):
    """Dense waves in many variables, whose search cannot end."""
    angles = np.random.default_rng(0).normal(size=(30, 25)) @ x
    return np.cos(angles + np.arange(30)).sum() + np.sin(angles).sum() ** 2 + x @ x


def search(**options):
    return infimum.minimize(endless, BOUNDS, threads=1, **options)


def stop_iteration(_):
    raise StopIteration


def test_a_callback_watches_and_stops():
    seen = []

    def callback(progress):
        seen.append(progress)
        assert threading.current_thread() is threading.main_thread()
        return progress.x is not None and len(seen) >= 3

    result = search(callback=callback)
    assert (result.status, result.reason) == ("limit", "interrupted")
    assert all(result.minimum in progress.minimum for progress in seen)
    assert endless(seen[-1].x) == pytest.approx(seen[-1].fun)
    assert search(callback=stop_iteration).reason == "interrupted"
    roots = infimum.roots(np.sin, [(0, 1e9)], callback=lambda progress: progress.boxes > 0)
    assert roots.reason == "interrupted" and any(0 in box for box in roots.roots)


def test_an_error_in_a_callback_propagates_with_the_answer():
    with pytest.raises(ZeroDivisionError) as caught:
        search(callback=lambda _: 1 / 0)
    assert caught.value.result.reason == "interrupted"


def test_other_threads_run_during_a_search():
    # With this, only a call that releases the GIL lets the other thread go on.
    interval, has_started, has_run = sys.getswitchinterval(), threading.Event(), threading.Event()
    other = threading.Thread(target=lambda: (has_started.wait(), has_run.set()))

    def callback(_):
        has_started.set()
        return has_run.is_set()

    sys.setswitchinterval(100)
    try:
        other.start()
        assert search(callback=callback, time_limit=30).reason == "interrupted"
    finally:
        sys.setswitchinterval(interval)
        other.join()


def interrupted(script):
    """Runs `script`, presses Ctrl-C after each line "ready", and gives the other lines."""
    prelude = f"import infimum, json, signal, numpy as np\nBOUNDS = {BOUNDS}\n"
    prelude += "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    lines = []
    command = [sys.executable, "-u", "-c", prelude + inspect.getsource(endless) + script]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        watchdog = threading.Timer(60, child.kill)
        watchdog.start()
        for line in child.stdout:
            if line == "ready\n":
                time.sleep(0.02)
                child.send_signal(signal.SIGINT)
            else:
                lines.append(json.loads(line))
        watchdog.cancel()
    assert child.returncode == 0
    return lines


# It says "ready" once the extension module has been entered, and has released the GIL.
READY_IN = """
import sys, threading
def ready_in(name):
    entered = threading.Event()
    threading.Thread(target=lambda: (entered.wait(), print("ready"))).start()
    def profile(frame, event, function):
        if event == "c_call" and function.__name__ == name:
            sys.setprofile(None)
            entered.set()
    sys.setswitchinterval(100)
    sys.setprofile(profile)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="there is no SIGINT to send")
def test_ctrl_c_returns_the_answer_and_a_second_one_raises():
    first, second, building = interrupted(
        READY_IN
        + """
ready_in("solve")
result = infimum.minimize(endless, BOUNDS, threads=2)
print(json.dumps([result.reason, result.success, *result.minimum]))

infimum._progress._IMPATIENCE = 60
ready_in("pave")
try:
    infimum.pave(lambda x: x @ x <= 1, [(-1, 1)] * 6, x_tol=1e-3, threads=1)
except KeyboardInterrupt as interrupt:
    print(json.dumps([interrupt.result.reason, *interrupt.result.volume]))

# Exact arithmetic on these fractions makes the graph slow to build.
from fractions import Fraction
draft = infimum._draft.Draft([infimum._bounds.Side(0.0, 1.0)])
a, b = (draft.constant(Fraction(3**600 + k, 7**300)) for k in (1, 2))
objective = draft.sum(draft.node("div", a, b) for _ in range(100_000))
ready_in("build")
try:
    draft.build(objective, literal=False)
except KeyboardInterrupt as interrupt:
    print(json.dumps(hasattr(interrupt, "result")))
"""
    )
    assert first[:2] == ["interrupted", False] and first[2] <= endless(np.zeros(25))
    assert second[0] == "interrupted" and second[1] <= np.pi**3 / 6 <= second[2]
    assert building is False
