import cvxpy as cp
import numpy as np
import pytest

import qaptheory as qt
from qaptheory.problem.brute_force import brute_force
from qaptheory.problem.lifting import conflicts, cost_matrix
from qaptheory.solvers.api import solve_relaxation
from qaptheory.solvers.bounds import Bound, least_eigenvalue_on_face
from qaptheory.solvers.face import restrict
from qaptheory.solvers.reduction import reduce
from qaptheory.solvers.splitting import Splitting


@pytest.mark.parametrize(
    ("name", "value"), [("nug12", 568), ("had12", 1652), ("tai12a", 224416), ("tai15a", 377101)]
)
def test_meets_the_dnn_value(benchmark_files, name, value):
    assert qt.lower_bound(qt.load(name, data_dir=benchmark_files)) == value


def test_agrees_with_a_conic_solver_on_delta_0(draw):
    n, instance = 5, draw(5, "real")
    Y = cp.Variable((n * n, n * n), PSD=True)
    X = cp.reshape(cp.diag(Y), (n, n), order="F")
    constraints = [Y >= 0, cp.sum(cp.multiply(conflicts(n), Y)) == 0, cp.sum(Y) == n * n]
    constraints += [cp.sum(X, axis=0) == 1, cp.sum(X, axis=1) == 1]
    value = cp.Problem(cp.Minimize(cp.trace(cost_matrix(instance) @ Y)), constraints).solve(cp.SCS)
    assert qt.lower_bound(instance) == pytest.approx(value, rel=1e-3)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_holds_at_every_step_even_under_a_penalty(draw, kind, dtype):
    instance = draw(5, kind)
    optimum, bound = brute_force(instance)[0], Bound(instance)
    state = Splitting(reduce(instance), 1.0, dtype)
    for step in range(60):
        assert bound.tighten(state) <= optimum
        state.advance(rho=0.3 * (step > 40))
    assert bound.value <= optimum


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_the_verified_eigenvalue_is_just_below_the_true_one(scale):
    lower = scale * np.tril(np.random.default_rng(0).standard_normal((16, 16)))
    least = np.linalg.eigvalsh(restrict(lower, 4))[0]
    assert least * (1 + 1e-10) < least_eigenvalue_on_face(lower, 4) < least


def test_a_broken_multiplier_gives_no_bound():
    assert least_eigenvalue_on_face(np.full((4, 4), np.nan), 2) == -np.inf


def test_a_time_limit_leaves_a_valid_bound():
    found = solve_relaxation(qt.load("tai12a"), time_limit=1e-9, tolerance=1e-6)
    assert found.status == "time_limit"
    assert 0 < found.lower_bound < 224416
