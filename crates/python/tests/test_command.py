"""The command that the wheel installs."""

import json
import os
import signal
import subprocess
import sys

import infimum
import pyomo.environ as pyo
import pytest

SINE = ["solve", "--minimize", "x*sin(x)", "--var", "x in [0, 10]"]


def run(*command, **options):
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def test_exit_codes():
    solved = run("infimum", *SINE, "--json")
    assert solved.returncode == 0 and json.loads(solved.stdout)["status"] == "optimal"
    assert run("infimum", *SINE, "--max-boxes", "1", "--abs-tol", "0").returncode == 3
    assert run("infimum", "--version").stdout == f"infimum {infimum.__version__}\n"
    for bad in ["solve", os.fsdecode(b"missing\xff.bch")], ["solve", "--no-such-flag"]:
        refused = run("infimum", *bad)
        assert refused.returncode == 2 and refused.stderr.startswith("error:")


def test_the_module_runs_it_without_numpy():
    ran = run(sys.executable, "-X", "importtime", "-m", "infimum", *SINE)
    assert ran.stdout.startswith("status   optimal")
    assert "infimum._native" in ran.stderr and "numpy" not in ran.stderr


def test_a_closed_pipe_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    ran = subprocess.run(["infimum", *SINE], stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (ran.returncode, ran.stderr) == (0, b"")


def test_ctrl_c_gives_the_answer_so_far():
    command = ["infimum", "roots", "--var", "x in [1, 1e15]", "--var", "y in [1, 1e15]", "--json"]
    command += ["--constraint", "sin(x*y) + sin(x) = 1.99999", "--constraint", "cos(x + y^2) = 1"]
    with subprocess.Popen(
        [*command, "--progress-interval", "0.01", "--time-limit", "60"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as child:
        child.stderr.readline()
        child.send_signal(signal.SIGINT)
        output, errors = child.communicate()
    assert child.returncode == 3 and json.loads(output)["reason"] == "interrupted"
    assert b"Traceback" not in errors


def test_pyomo_finds_it():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(bounds=(0, 10))
    model.cost = pyo.Objective(expr=model.x * pyo.sin(model.x))
    results = pyo.SolverFactory("infimum").solve(model)
    assert pyo.check_optimal_termination(results) and model.x.value == pytest.approx(10)
