"""What every method promises, from Python and from the command line."""

import json
import sys

import numpy as np
import pytest

import qaptheory as qt
from qaptheory.cli import solver_options
from qaptheory.cli.app import run
from qaptheory.problem.brute_force import brute_force
from qaptheory.solvers.methods import METHODS

OURS = ["split", "epalm"]


@pytest.mark.parametrize("method", [name for name in METHODS if name != "gurobi"])
def test_a_time_limit_returns_a_true_permutation(method):
    instance = qt.load("tai10a")
    result = qt.solve(instance, method, time_limit=1e-9)
    assert result.status == "time_limit"
    assert result.cost == instance.cost(result.permutation) <= result.raw_cost
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["cost"] == result.cost


@pytest.mark.parametrize("method", OURS)
def test_ctrl_c_returns_the_best_so_far(method):
    instance, steps = qt.load("tai12a"), []

    def interrupt(step):
        steps.append(step)
        if len(steps) == 3:
            raise KeyboardInterrupt

    result = qt.solve(instance, method, on_step=interrupt)
    assert result.status == "interrupted"
    assert [step.row for step in steps] == result.history
    assert result.cost == instance.cost(result.permutation) <= result.raw_cost
    assert steps[-1].spectrum.sum() == pytest.approx(steps[-1].assignment.sum(), rel=1e-4)


@pytest.mark.parametrize("method", OURS)
def test_the_seed_decides_the_run(draw, method):
    def path(seed):
        return [row["objective"] for row in qt.solve(draw(8), method, seed=seed).history]

    assert path(1) == path(np.random.default_rng(1)) != path(2)


@pytest.mark.parametrize("method", OURS)
def test_a_size_beyond_memory_is_refused_with_the_estimate(method):
    with pytest.raises(qt.InputError, match=r"needs about [\d.]+ GB of memory for n = 900"):
        qt.solve(qt.Instance(np.eye(900), np.eye(900)), method)


def test_past_the_memory_limit_the_refusal_gives_a_command_that_works(capsys):
    assert run(["solve", "grid600", "--fix", "0=5", "--time-limit", "0.01"]) == 2
    command = capsys.readouterr().err.rpartition(": qaptheory ")[2]
    assert run([*command.split(), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["permutation"][0] == 5


def test_the_same_command_goes_on_after_an_interruption(capsys, monkeypatch, tmp_path):
    def answer(*flags):
        run(["solve", "tai15a", "--maximize", "--fix=3=4", "--forbid=0=1", "--json", *flags])
        out, err = capsys.readouterr()
        result = json.loads(out)
        path = [row["objective"] for row in result["history"] if "objective" in row]
        return [result["status"], result["permutation"], path], "going on" in err

    def interrupt(row):
        if row["step"] >= 50:
            raise KeyboardInterrupt

    monkeypatch.setenv("QAPTHEORY_CACHE", str(tmp_path))
    with monkeypatch.context() as patch:
        patch.setattr(solver_options, "_progress", interrupt)
        assert answer()[0][0] == "interrupted"
    whole, went_on = answer("--no-checkpoint")
    assert not went_on
    assert answer() == (whole, True)
    assert not list(tmp_path.glob("checkpoints/*"))


def test_progress_reaches_a_log(capsys, monkeypatch):
    monkeypatch.setattr(solver_options, "LOG_EVERY", 0)
    assert run(["bound", "tai10a", "--maximize", "--json"]) == 0
    out, err = capsys.readouterr()
    assert "upper bound" in err
    assert json.loads(out)["upper_bound"] > qt.load("tai10a").cost(range(10))


@pytest.mark.parametrize(("name", "is_rounded"), [("grid8", False), ("tai10a", True)])
def test_the_bound_command_mentions_rounding_only_where_it_shows(capsys, name, is_rounded):
    assert run(["bound", name, "--tolerance", "1e-3"]) == 0
    assert ("rounded up from" in capsys.readouterr().out) == is_rounded


def test_gurobi_solves_the_same_problem(draw):
    result = qt.solve(draw(5), "gurobi", time_limit=600)
    assert (result.cost, result.status) == (brute_force(draw(5))[0], "converged")


def test_gurobi_names_its_missing_extra(draw, monkeypatch):
    monkeypatch.setitem(sys.modules, "gurobipy", None)
    with pytest.raises(qt.InputError, match="gurobi extra"):
        qt.solve(draw(3), "gurobi", time_limit=1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"method": "simplex"}, "unknown method 'simplex'"),
        ({"method": "tabu"}, "give it a time limit"),
        ({"maximize": True}, r"constrained\(maximize=True\)"),
        ({"method": "search", "time_limit": 1, "checkpoint": "a"}, "keeps no checkpoint"),
        ({"jobs": 2}, "jobs and a scheduler are for exact"),
        ({"method": "exact", "jobs": 0}, "jobs must be a whole number of at least 1"),
        ({"method": "exact", "jobs": 10**6}, "with 1000000 jobs needs about"),
        ({"method": "exact", "jobs": 2, "scheduler": "tcp://127.0.0.1:1"}, "not both"),
        ({"method": "exact", "scheduler": 8786}, "scheduler must be an address"),
        ({"start": [0, 1]}, "start: the permutation has 2 entries"),
        ({"seed": -1}, "seed must be a whole number of at least 0"),
        ({"time_limit": 0}, "time limit must be"),
        ({"time_limit": float("nan")}, "time limit must be"),
        ({"on_step": 3}, "on_step must be a function"),
        ({"polish": 1}, "true or false"),
        ({"method": "epalm", "sigma": 1}, "sigma must be a finite number above 1"),
        ({"method": "epalm", "rho1": 1e-5}, "did you mean rho_1"),
        ({"method": "epalm", "m": 10}, "must not exceed p"),
        ({"method": "epalm", "m": 2.5}, "whole number"),
        ({"method": "epalm", "m": 2, "m_fraction": 0.5}, "not both"),
        ({"method": "epalm", "rho_1": 1e6}, "must not exceed rho_max"),
    ],
)
def test_bad_arguments_name_their_cause(draw, arguments, cause):
    with pytest.raises(qt.InputError, match=cause):
        qt.solve(draw(3), **arguments)


@pytest.mark.parametrize("function", ["solve", "lower_bound"])
def test_a_name_is_not_an_instance(function):
    with pytest.raises(qt.InputError, match=r"qaptheory\.load"):
        getattr(qt, function)("tai12a")


def test_two_matrices_are_shown_the_right_call(capsys):
    with pytest.raises(qt.InputError, match=r"solve\(qaptheory.Instance\(A, B\)\)"):
        qt.solve(np.eye(3), np.eye(3))
    for command in ("solve", "bound"):
        assert run([command, "a.csv,", "my b.csv"]) == 2
        assert f"qaptheory {command} 'a.csv,my b.csv'" in capsys.readouterr().err


def test_solve_prints_the_results_fields(capsys):
    assert run(["solve", "tai12a", "--method", "epalm", "--set", "m=40", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["cost"] == qt.load("tai12a").cost(printed["permutation"])
    assert printed["rgap"] == pytest.approx(100 * (printed["raw_cost"] / 224416 - 1))
    assert printed["details"]["m"] == 40
    assert {"lower_bound", "status", "seconds", "history", "gap"} <= printed.keys()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve tai12a", "optimal"),
        ("solve tai10a --method epalm --set l_max=1", "used linear assignment"),
        ("bound tai12a", "less than 224416"),
        ("bound tai12a --json", '"lower_bound": 224416'),
    ],
)
def test_commands_report(capsys, line, words):
    assert run(line.split()) == 0
    assert words in capsys.readouterr().out


@pytest.mark.parametrize(
    "line",
    [
        "solve",
        "solve tai12a --seed x",
        "solve tai12a --set width",
        "solve tai12a --set seed=1",
        "solve missing.dat",
        "bound tai12a --tolerance 0",
        "slove",
    ],
)
def test_bad_input_exits_2_with_one_line(capsys, line):
    assert run(line.split()) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
