"""Branch and bound against brute force. A wrong "optimal" is the fault to find.

On instances this small, the search and the cheap bounds' own permutations find the optimum at once,
and then no wrong pruning could show. So most tests here take those away, and give the tree the
second best cost to beat: only the branch that holds an optimum can then give the right answer.
"""

from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

import qaptheory as qt
from qaptheory.errors import InputError
from qaptheory.solvers.bounds.form import Form
from qaptheory.solvers.bounds.node import Node
from qaptheory.solvers.bounds.regions import Regions, find_regions
from qaptheory.solvers.exact import explorer, node_relaxation
from qaptheory.solvers.exact import tree as exact
from qaptheory.solvers.exact.cheap_bounds import Costs
from qaptheory.solvers.exact.node_relaxation import NodeRelaxation
from qaptheory.solvers.exact.symmetry import Symmetry
from qaptheory.solvers.numerics.centring import reduce
from qaptheory.solvers.running.monitor import Monitor


def all_costs(instance):
    """Every permutation and its cost: exact for whole data, else to the last few digits."""
    orders = np.array(list(permutations(range(instance.n))))
    A, B, C = instance.A, instance.B, instance.C
    if instance.is_integer and max(abs(M.astype(float)).max() for M in (A, B, C)) > 1e8:
        A, B, C = (M.astype(object) for M in (A, B, C))
    pairs = (A * B[orders[:, :, None], orders[:, None]]).sum(axis=(1, 2))
    return orders, pairs + C[np.arange(instance.n), orders].sum(axis=1)


def ring(n):
    apart = np.abs(np.arange(n)[:, None] - np.arange(n))
    return np.minimum(apart, n - apart)


def grid(n):
    row, column = np.divmod(np.arange(n), 2)
    return np.abs(row[:, None] - row) + np.abs(column[:, None] - column)


def cube(n):
    return np.array([[(i ^ j).bit_count() for j in range(n)] for i in range(n)])


def one_way_ring(n):
    return (np.arange(n)[:, None] - np.arange(n)) % n


def teams(rng, n):
    team = rng.integers(0, 4, n)
    return rng.integers(0, 5, (4, 4))[team][:, team]


def symmetric(rng, n, high=9):
    M = np.triu(rng.integers(0, high, (n, n)), 1)
    return M + M.T


def few(rng, n):
    """A linear term that breaks some symmetries and leaves others."""
    C = np.zeros((n, n), int)
    C[rng.integers(n, size=2), rng.integers(n, size=2)] = rng.integers(-9, 9, 2)
    return C


def signed(rng, n):
    return rng.integers(-9, 10, (n, n))


def any_regions(A, B):
    """The cuts of any sets are valid."""
    return Regions(np.random.default_rng(0).random((5, len(A))) < 0.45, len(A) % 2 == 0)


FAMILIES = {
    "flows on a grid": lambda r, n: (symmetric(r, n), grid(n)),
    "teams on a cube": lambda r, n: (teams(r, n), cube(n)),
    "two rings": lambda r, n: (ring(n) == 2, ring(n), few(r, n)),
    "one-way ring": lambda r, n: (one_way_ring(n), teams(r, n), few(r, n)),
    "idle facilities": lambda r, n: (np.pad(signed(r, n - 3), (0, 3)), ring(n)),
    "nearly symmetric": lambda r, n: (teams(r, n) + few(r, n), grid(n) + few(r, n)),
    "zeros and ones": lambda r, n: (symmetric(r, n, 2), symmetric(r, n, 2)),
    "real with ties": lambda r, n: (0.1 * teams(r, n), 0.7 * grid(n)),
    "penalties": lambda r, n: (signed(r, n), signed(r, n), 10**15 * (r.random((n, n)) < 0.3)),
    "rewards": lambda r, n: (signed(r, n), signed(r, n), 10**17 * few(r, n)),
    "huge entries": lambda r, n: (signed(r, n) + 2**58 * few(r, n), signed(r, n) - 2**62),
    "two scales": lambda r, n: (signed(r, n) + 10**5 * few(r, n), signed(r, n) + 999 * few(r, n)),
}
BRIEF_REFINING = {
    "FEW_CUTS": 0,
    "ROOT_STEPS": 40,
    "REFINING_STEPS": 20,
    "HOPEFUL_STEPS": 40,
    "LOOK_EVERY": 20,
}
SETTINGS = {
    "relaxation": {"ENUMERATED": 2},
    "cheap bounds alone": {"ENUMERATED": 4, "MOST_CELLS": 0},
    "depth first": {"ENUMERATED": 3, "MOST_FAMILIES": 1, "MOST_CELLS": 30},
    "cuts": {
        "ENUMERATED": 3,
        "HEAVY_TAILS": np.inf,
        "CUTS_FROM": 0,
        "find_regions": any_regions,
        **BRIEF_REFINING,
    },
    "patient": {
        "ENUMERATED": 4,
        "HEAVY_TAILS": -1,
        "TRIAL_WORK": 1,
        "PATIENT_AIMING_STEPS": 0,
        "PATIENT_STEPS": 60,
        "find_regions": any_regions,
        **BRIEF_REFINING,
    },
}


@pytest.fixture(params=SETTINGS)
def bare(request, monkeypatch):
    """The tree alone, in one of its modes: it learns of permutations only at its leaves."""
    monkeypatch.setattr(explorer.Explorer, "_try", lambda explorer, permutation: None)
    for name, value in SETTINGS[request.param].items():
        (module,) = (each for each in (exact, explorer, node_relaxation) if hasattr(each, name))
        monkeypatch.setattr(module, name, value)


def run(instance, start=None, *, search=False, time_limit=None):
    monitor = Monitor("exact", instance, time_limit)
    if start is not None:
        monitor.offer(start)
    return exact.exact(monitor, exact.ExactOptions(search), np.random.default_rng(0))


def check(instance, starts=("second best",)):
    orders, costs = all_costs(instance)
    ranking = np.argsort(costs)
    optimum = min(instance.cost(order) for order in orders[ranking[:20]])
    slack = 0 if instance.is_integer else 1e-9 * abs(optimum)
    worse = ranking[costs[ranking] > optimum + 2 * slack]
    for start in starts:
        index = ranking[-1] if start == "worst" or not len(worse) else worse[0]
        result = run(instance, orders[index])
        assert result.status == "optimal"
        assert result.cost - slack <= result.lower_bound <= optimum <= result.cost
        assert result.cost == instance.cost(result.permutation)


@pytest.mark.parametrize("n", [1, 2, 3, 6])
def test_proves_the_optimum_of_any_kind_of_data(bare, draw, kind, n):
    check(draw(n, kind), ["second best", "worst"])


@pytest.mark.parametrize("family", FAMILIES)
def test_proves_the_optimum_of_structured_data(bare, family):
    for seed, n in enumerate([6, 6, 7, 8] if list(FAMILIES).index(family) < 8 else [6, 7]):
        check(qt.Instance(*FAMILIES[family](np.random.default_rng(seed), n)))


@pytest.mark.parametrize("kind", ["integer", "real"])
def test_the_bound_holds_whenever_the_run_is_stopped(bare, draw, kind):
    """Every look at the clock is a moment at which a time limit or Ctrl-C could strike."""
    instance, bounds = draw(7, kind), []
    orders, costs = all_costs(instance)
    monitor = Monitor("exact", instance)
    monitor.offer(orders[np.argsort(costs)[300]])
    tree = exact.Tree(monitor, exact.ExactOptions(search=False), np.random.default_rng(0))
    monitor.check_time = lambda: bounds.append(tree.lower_bound)
    tree.prepare()
    tree.run(None)
    assert bounds == sorted(bounds)
    assert bounds[-1] <= instance.cost(orders[costs.argmin()])
    assert bounds[0] < bounds[-1] or exact.MOST_FAMILIES == 1


def exact_optimum(instance):
    orders, costs = all_costs(instance)
    A, B, C = (
        np.vectorize(Fraction, otypes=[object])(M) for M in (instance.A, instance.B, instance.C)
    )
    near = orders[costs <= costs.min() + 1e-9]
    return min((A * B[np.ix_(p, p)]).sum() + C[np.arange(len(p)), p].sum() for p in near)


@pytest.mark.parametrize("seed", range(8))
def test_decimal_costs_that_cancel_give_no_bound_above_the_exact_optimum(seed):
    rng = np.random.default_rng(seed)
    A, B = 0.1 * teams(rng, 7), 0.7 * signed(rng, 7)
    least = all_costs(qt.Instance(A, B))[1].min()
    instance = qt.Instance(A, B, np.full((7, 7), -least / 7))
    result = run(instance)
    assert result.status == "optimal"
    assert -1e-12 < result.lower_bound <= exact_optimum(instance) < 1e-12
    assert result.lower_bound <= result.cost


def test_a_finished_tree_is_optimal_although_the_presolve_has_shifted_its_costs():
    for seed in range(12):
        rng = np.random.default_rng(seed)
        A, B, C = (
            rng.integers(0, 9, (7, 7)),
            10 * rng.random((7, 7)),
            -rng.integers(120, 160, (7, 7)),
        )
        instance = qt.Instance(A, B, C).constrained(forbidden=[(0, 1)])
        assert qt.solve(instance, "exact").status == "optimal"


def clustered(n, seed):
    """Heavy-tailed flows, and locations in three tight clusters."""
    rng = np.random.default_rng(seed)
    points = 1000 * rng.random((3, 2))[rng.integers(3, size=n)] + 40 * rng.random((n, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2).round().astype(int)
    return qt.Instance((10 ** rng.uniform(-4, 4, (n, n))).astype(int), distances)


def test_a_large_heavy_tailed_tree_starts_again_with_cuts(monkeypatch):
    monkeypatch.setattr(exact, "TRIAL_WORK", 1)
    monkeypatch.setattr(exact, "HEAVY_TAILS", 5)
    monkeypatch.setattr(node_relaxation, "FEW_CUTS", 0)
    instance, monitor = clustered(10, 0), Monitor("exact", clustered(10, 0))
    tree = exact.Tree(monitor, exact.ExactOptions(search=False), np.random.default_rng(0))
    tree.prepare()
    assert tree.progress.plan.regions is None
    tree.run(None)
    assert tree.progress.plan.is_patient
    assert tree.lower_bound == monitor.best[0] == qt.solve(instance, "exact", cuts=False).cost


def test_a_run_that_is_stopped_while_the_root_is_refined_keeps_that_bound(monkeypatch):
    monkeypatch.setattr(exact, "CUTS_FROM", 0)
    monkeypatch.setattr(node_relaxation, "AIMING_STEPS", 0)
    monkeypatch.setattr(node_relaxation, "LOOK_EVERY", 10)
    monkeypatch.setattr(node_relaxation, "FEW_CUTS", 0)
    instance = qt.Instance(symmetric(np.random.default_rng(0), 12), grid(12))
    monitor, bounds_at_root = Monitor("exact", instance), []
    tree = exact.Tree(monitor, exact.ExactOptions(), np.random.default_rng(0))

    def look_at_the_clock():
        if tree.progress.is_at_root:
            bounds_at_root.append(tree.lower_bound)

    monitor.check_time = look_at_the_clock
    tree.prepare()
    tree.run(None)
    assert tree.first_bound.value == bounds_at_root[0] < bounds_at_root[-1] <= monitor.best[0]


def test_no_cuts_are_sought_if_the_first_bound_proves_the_optimum(monkeypatch):
    sought = []
    monkeypatch.setattr(exact, "CUTS_FROM", 0)
    monkeypatch.setattr(exact, "find_regions", lambda A, B: sought.append(A))
    result = qt.solve(qt.load("grid9"), "exact")
    assert (result.status, result.details["nodes"], sought) == ("optimal", 0, [])


def relaxation_with_cuts(instance, target):
    form = Form(reduce(instance), Node(np.ones((instance.n,) * 2, bool)), target)
    regions = find_regions(instance.A, instance.B)
    return NodeRelaxation(form, regions, False, None, np.random.default_rng(0), lambda: None)


def test_refining_prunes_a_node_that_only_cuts_can_prune(monkeypatch):
    monkeypatch.setattr(node_relaxation, "AIMING_STEPS", 0)
    monkeypatch.setattr(node_relaxation, "FEW_CUTS", 0)
    instance = qt.Instance(symmetric(np.random.default_rng(0), 12, 1000), grid(12))
    plain, with_cuts = (qt.lower_bound(instance, cuts=cuts) for cuts in (False, True))
    assert plain + 100 < with_cuts
    relaxation = relaxation_with_cuts(instance, (plain + with_cuts) / 2)
    assert relaxation.prunes(holds_best=False, on_bound=lambda bound: None)


@pytest.mark.parametrize(("sets", "are_kept"), [("those of the grid", True), ("empty", False)])
def test_the_tree_keeps_its_cuts_only_if_the_root_uses_them(monkeypatch, sets, are_kept):
    monkeypatch.setattr(exact, "CUTS_FROM", 0)
    if sets == "empty":
        empty = Regions(np.zeros((1, 16), bool), False)
        monkeypatch.setattr(exact, "find_regions", lambda A, B: empty)
    row, column = np.divmod(np.arange(16), 4)
    distances = np.abs(row[:, None] - row) + np.abs(column[:, None] - column)
    instance = qt.Instance(symmetric(np.random.default_rng(0), 16, 1000), distances)
    monitor = Monitor("exact", instance)
    tree = exact.Tree(monitor, exact.ExactOptions(), np.random.default_rng(0))
    tree.prepare()
    assert tree.progress.plan.regions is not None
    tree.run(None)
    assert (tree.progress.plan.regions is not None) == are_kept
    assert tree.lower_bound == monitor.best[0]


def random_node(rng, n):
    allowed = rng.random((n, n)) < 0.8
    order = rng.permutation(n)
    for i in range(rng.integers(3)):
        allowed[i] = allowed[:, order[i]] = False
    allowed[np.arange(n), order] = True
    return Node(allowed)


@pytest.mark.parametrize("is_patient", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_a_node_is_pruned_just_below_its_least_cost_and_never_at_it(draw, seed, is_patient):
    rng, instance = np.random.default_rng(seed), draw(7, "real", seed)
    node, (orders, costs) = random_node(rng, 7), all_costs(instance)
    least = costs[node.allowed[np.arange(7), orders].all(axis=1)].min()
    regions = any_regions(instance.A, instance.B) if is_patient else None
    below, at = (
        NodeRelaxation(
            Form(reduce(instance), node, target), regions, is_patient, None, rng, lambda: None
        )
        for target in (least - 1, least + 1e-12)
    )
    assert below.prunes(holds_best=False, on_bound=lambda bound: None)
    assert not at.prunes(holds_best=False, on_bound=lambda bound: None)
    at.lower_aim()
    assert least - 1 < at.search.bound() <= least


@pytest.mark.parametrize("seed", range(6))
def test_each_cells_bound_is_exact_for_a_linear_cost_and_valid_for_any(draw, seed):
    node = random_node(np.random.default_rng(seed), 6)
    for kind in ("linear", "integer"):
        orders, costs = all_costs(instance := draw(6, kind, seed))
        inside = node.allowed[np.arange(6), orders].all(axis=1)
        least = np.full((6, 6), np.inf)
        np.minimum.at(least, (np.arange(6), orders[inside]), costs[inside, None])
        least = least[node.facilities][:, node.locations]
        shifted = Costs(instance, node.allowed)
        bounds = shifted.cell_bounds(node)[0] + float(shifted.level)
        assert (bounds <= least).all()
        assert kind == "integer" or bounds == pytest.approx(least, abs=1e-8)


def orbit_counts(A, B, C=None, fixed=()):
    instance, allowed = qt.Instance(A, B, C), np.ones(A.shape, bool)
    for i in fixed:
        allowed[i] = allowed[:, i] = np.arange(len(A)) == i
    return [len(set(labels)) for labels in Symmetry(instance, lambda: None).orbits(Node(allowed))]


def test_finds_the_symmetries_that_a_node_has_left():
    assert orbit_counts(cube(16), grid(16)) == [1, 4]
    assert orbit_counts(cube(16), grid(16), fixed=[0]) == [4, 15]
    assert orbit_counts(ring(9), one_way_ring(9), fixed=[0]) == [4, 8]
    assert orbit_counts(ring(9), ring(9), np.outer(np.arange(9) == 0, np.ones(9))) == [5, 1]


def test_a_one_way_flow_to_or_from_a_fixed_facility_breaks_a_symmetry():
    A = np.zeros((4, 4), int)
    A[0, 1] = 1
    assert orbit_counts(A, A.T, fixed=[0]) == [2, 2]


def test_colours_that_agree_are_not_taken_for_a_symmetry():
    """In a triangle beside a square, every corner has two neighbours."""
    A = np.zeros((7, 7), int)
    A[:3, :3], A[3:, 3:] = ring(3) == 1, ring(4) == 1
    assert orbit_counts(A, ring(7)) == [2, 1]


@pytest.mark.parametrize(
    ("name", "optimum", "most_nodes", "most_steps"),
    [("nug15", 1150, 40, 2000), ("esc16c", 160, 200, 8000), ("chr15a", 9896, 60, 2000)],
)
def test_proves_benchmarks_with_little_work(benchmark_files, name, optimum, most_nodes, most_steps):
    result = run(qt.load(name, data_dir=benchmark_files), search=True)
    assert (result.status, result.cost, result.lower_bound) == ("optimal", optimum, optimum)
    assert result.details["nodes"] <= most_nodes
    assert result.details["steps"] <= most_steps


def test_ctrl_c_leaves_a_permutation_a_bound_and_the_progress():
    instance, rows = qt.load("tai15a"), []
    monitor = Monitor("exact", instance, on_step=lambda step: rows.append(step.row))
    looks = iter(range(1000, -1, -1))

    def check_time():
        if not next(looks):
            raise KeyboardInterrupt

    monitor.check_time = check_time
    result = exact.exact(monitor, exact.ExactOptions(), np.random.default_rng(0))
    assert result.status == "interrupted"
    assert 370_000 < result.lower_bound < 388_214 <= result.cost
    assert {"nodes", "cost", "lower_bound"} <= rows[0].keys()
    assert result.history[-1]["lower_bound"] == result.lower_bound


def test_a_time_limit_before_any_work_leaves_the_cheap_bound():
    result = run(qt.load("tai12a"), time_limit=1e-9)
    assert result.status == "time_limit"
    assert 0 < result.lower_bound < 224416 <= result.cost


def test_the_open_families_are_bounded(monkeypatch, draw):
    monkeypatch.setattr(explorer, "MOST_CELLS", 0)
    monkeypatch.setattr(exact, "MOST_FAMILIES", 5)
    monitor, sizes = Monitor("exact", draw(9)), []
    tree = exact.Tree(monitor, exact.ExactOptions(search=False), np.random.default_rng(0))
    monitor.check_time = lambda: sizes.append(len(tree.progress.open))
    tree.prepare()
    tree.run(None)
    assert 5 < max(sizes) <= 5 + 9


def test_refuses_a_size_at_which_it_could_not_be_stopped():
    with pytest.raises(InputError, match="at most 300 facilities"):
        run(qt.Instance(np.eye(301), np.eye(301)))
