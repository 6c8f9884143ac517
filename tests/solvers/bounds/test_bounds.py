import tracemalloc
from fractions import Fraction
from itertools import permutations

import cvxpy as cp
import numpy as np
import psutil
import pytest

import qaptheory as qt
from qaptheory.problem.brute_force import brute_force
from qaptheory.problem.lifting import conflicts, cost_matrix
from qaptheory.runtime.processes.killable import apart
from qaptheory.solvers.api import solve_relaxation
from qaptheory.solvers.bounds import relaxation
from qaptheory.solvers.bounds.bound import Bound
from qaptheory.solvers.bounds.cost_lattice import CostLattice
from qaptheory.solvers.bounds.dual_search import DualSearch
from qaptheory.solvers.bounds.form import Form
from qaptheory.solvers.bounds.multiplier_method import MultiplierMethod
from qaptheory.solvers.bounds.node import Node
from qaptheory.solvers.bounds.regions import Regions
from qaptheory.solvers.numerics.centring import reduce


@pytest.mark.parametrize(
    ("name", "tolerance", "value"),
    [
        ("nug12", 1e-4, 568),
        ("had12", 1e-6, 1652),
        ("tai12a", 1e-6, 224416),
        ("scr12", 1e-6, 31410),
    ],
)
def test_meets_the_dnn_value(benchmark_files, name, tolerance, value):
    assert qt.lower_bound(qt.load(name, data_dir=benchmark_files), tolerance=tolerance) == value


def test_agrees_with_a_conic_solver_on_delta_0(draw):
    n, instance = 5, draw(5, "real")
    Y = cp.Variable((n * n, n * n), PSD=True)
    X = cp.reshape(cp.diag(Y), (n, n), order="F")
    constraints = [Y >= 0, cp.sum(cp.multiply(conflicts(n), Y)) == 0, cp.sum(Y) == n * n]
    constraints += [cp.sum(X, axis=0) == 1, cp.sum(X, axis=1) == 1]
    value = cp.Problem(cp.Minimize(cp.trace(cost_matrix(instance) @ Y)), constraints).solve(cp.SCS)
    assert qt.lower_bound(instance) == pytest.approx(value, rel=1e-3)


@pytest.mark.parametrize("cuts", ["none", "of locations", "of facilities"])
def test_holds_after_every_round(draw, kind, cuts):
    instance, rng = draw(5, kind), np.random.default_rng(0)
    optimum, problem = brute_force(instance)[0], reduce(instance)
    regions = None if cuts == "none" else Regions(rng.random((4, 5)) < 0.5, cuts == "of facilities")
    form = Form(problem, Node(np.ones((5, 5), bool)), problem.offset)
    method = MultiplierMethod(DualSearch(form, regions, None, rng, lambda: None))
    for _ in range(10):
        method.descend()
        assert method.search.bound() - Bound(instance).allowance <= optimum
        method.update()


@pytest.mark.parametrize("seed", range(4))
def test_no_matrix_passes_for_a_proof_of_too_much(draw, seed):
    instance, rng = draw(4, seed=seed), np.random.default_rng(seed)
    G, optimum = reduce(instance).cost_triangle(np.float64), brute_force(instance)[0]
    compatible = np.kron(1 - np.eye(4), 1 - np.eye(4))  # no diagonal, yet definite on the face
    for added in (np.eye(16), 1 - np.eye(16), compatible, rng.random((16, 16)), np.nan):
        assert Bound(instance).tighten(np.tril(G + 50 * added)) <= optimum


def test_heavy_tailed_data_is_solved_to_the_last_digit(benchmark_files):
    found = solve_relaxation(qt.load("tai12b", data_dir=benchmark_files), None, 1e-9)
    assert (found.status, found.bound) == ("optimal", 39464925)
    assert found.iterations < 4000


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_the_smallest_sizes_are_solved(draw, kind, n):
    instance = draw(n, kind)
    found = solve_relaxation(instance, None, 1e-6, cuts=True)
    assert found.status in ("optimal", "converged")
    assert found.bound <= brute_force(instance)[0]


def test_the_memory_estimate_covers_a_run(monkeypatch):
    monkeypatch.setattr(relaxation, "MOST_STEPS", 70)
    qt.lower_bound(qt.load("grid9"), cuts=True)  # compiles
    tracemalloc.start()
    qt.lower_bound(qt.load("grid20"), cuts=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak <= relaxation.memory_bytes(20) <= 2 * peak


def test_nug15_is_rounded_up_to_an_even_cost(benchmark_files):
    found = solve_relaxation(qt.load("nug15", data_dir=benchmark_files), None, tolerance=1e-3)
    assert 1140 < found.unrounded < 1141
    assert found.bound == 1142


@pytest.mark.parametrize("seed", range(60))
def test_every_cost_is_on_the_grid(seed):
    rng = np.random.default_rng(seed)
    n = 1 + seed % 5

    def matrix():
        M = rng.integers(-4, 5, (n, n))
        M = np.triu(M) + np.triu(M, 1).T if rng.random() < 0.6 else M
        M = rng.choice([0, 1, 3, 6, 2**57]) * M + rng.integers(3)
        np.fill_diagonal(M, rng.choice([0, 4, 6]) * rng.integers(-4, 5, n) + rng.integers(3))
        return M

    instance = qt.Instance(matrix(), matrix(), (seed % 2) * matrix() + rng.integers(9, size=n))
    grid = CostLattice.of(instance)
    for cost in map(instance.cost, permutations(range(n))):
        assert grid.round_up(cost) == grid.round_up(cost - max(grid.spacing - 1, 0)) == cost


def test_the_grid_is_as_coarse_as_the_data_shows():
    A, B = qt.load("tai10a").A, qt.load("tai10a").B
    lines = np.add.outer(np.arange(10), np.arange(10) ** 2)
    assert CostLattice.of(qt.Instance(A, B)).spacing == 2
    assert CostLattice.of(qt.Instance(3 * A + 1, 5 * B, lines)).spacing == 30
    assert CostLattice.of(qt.Instance(np.triu(A), B)).spacing == 1
    assert CostLattice.of(qt.Instance(np.ones((10, 10)), B)).spacing == 0


@pytest.mark.parametrize("n", [2, 3, 6])
def test_reducing_gives_g_the_norm_n(draw, n):
    problem = reduce(draw(n))
    G = cost_matrix(qt.Instance(problem.A, problem.B, problem.C))
    assert np.linalg.norm(G) == pytest.approx(n)


def test_the_allowance_covers_the_reduction_in_exact_arithmetic(draw, kind):
    def exact_cost(problem, order):
        A, B, C = (rational(M.astype(object)) for M in (problem.A, problem.B, problem.C))
        return (A * B[np.ix_(order, order)]).sum() + C[np.arange(len(order)), order].sum()

    rational, rng = np.vectorize(Fraction, otypes=[object]), np.random.default_rng(0)
    for n in (3, 8, 25):
        instance, order = draw(n, kind), rng.permutation(n)
        problem = reduce(instance)
        cost = Fraction(problem.offset) + Fraction(problem.scale) * exact_cost(problem, order)
        assert abs(cost - exact_cost(instance, order)) <= Bound(instance).allowance / 100


def test_a_time_limit_leaves_a_valid_bound():
    found = solve_relaxation(qt.load("tai12a"), time_limit=1e-9, tolerance=1e-6)
    assert found.status == "time_limit"
    assert 0 < found.bound < 224416


def test_a_worker_gives_the_same_bound(monkeypatch, draw):
    at_home = solve_relaxation(draw(7), None, 1e-3)
    monkeypatch.setattr(relaxation, "LARGEST_AT_HOME", 0)
    rows = []
    found = solve_relaxation(draw(7), None, 1e-3, on_step=lambda step: rows.append(step.row))
    assert (found.bound, found.status) == (at_home.bound, at_home.status)
    assert rows[-1]["step"] == found.iterations == at_home.iterations


def test_a_worker_is_killed_in_the_middle_of_a_step(chores):
    def waiting():
        if workers:
            raise KeyboardInterrupt

    workers = []
    with pytest.raises(KeyboardInterrupt):
        workers.extend(map(psutil.Process, apart(chores.give_process_id_and_hang, waiting)))
    assert not psutil.wait_procs(workers, timeout=20)[1]
