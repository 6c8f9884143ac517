"""Branch and bound to a proof of optimality: which node comes next, and who settles it.

The cutoff lies just below the best cost found. ``explorer`` has what is done at a node, and
``sharing`` what a worker does.
"""

import math
import sys
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from qaptheory.arrays import Array
from qaptheory.errors import InputError
from qaptheory.problem.lifting import permutation_matrix, vec
from qaptheory.runtime.processes.crews import AnyCrew
from qaptheory.solvers.bounds.bound import CLOSED, Bound
from qaptheory.solvers.bounds.node import Node
from qaptheory.solvers.bounds.regions import find_regions
from qaptheory.solvers.exact import explorer as exploring
from qaptheory.solvers.exact import sharing
from qaptheory.solvers.exact.explorer import Counts, Evidence, Explorer, Family, Plan, exact_cost
from qaptheory.solvers.exact.sharing import Errand, Report, Workers
from qaptheory.solvers.numerics.centring import kurtosis
from qaptheory.solvers.running.checkpoints import reached, saved_state
from qaptheory.solvers.running.monitor import Monitor
from qaptheory.solvers.running.options import Options, option
from qaptheory.solvers.running.result import Result, Status
from qaptheory.solvers.search.population import Population

LARGEST_N = 300  # beyond this, a node's cheap bound would outlast a Ctrl-C
MOST_FAMILIES, MOST_BYTES = 2000, 2**27  # past either, the search goes depth first
TIGHTENING = 0.05  # the share of steps that may go into the bounds of nodes that are split anyway
HEAVY_TAILS = 10.0  # a kurtosis: the nug and kra instances have about 5, and tai-b 14 to 22
CUTS_FROM = 26  # for other data: they save no time on nug20 to nug25, and much from nug27 on
TRIAL_WORK = 3000 * 20**6  # steps times n^6, which is some seconds: a tree's trial without cuts
WAIT_SECONDS = 0.1  # for a worker's report, between two looks at the clock
BRIEFLY = 16  # while workers run, the local search goes in slices so many times shorter
# The local search is counted in its own steps, each of which costs about n^2.
FIRST_SEARCH, FIRST_SEARCH_WORK = 50, 10**9  # times n^3 steps, but at most this work: some seconds
SEARCH_PER_ROUNDING = 20  # times n steps: enough to improve one permutation
ROW_SECONDS, ROW_THINNING = 0.25, 1.002  # a history gets at most some thousands of rows in a day


@dataclass(frozen=True)
class ExactOptions(Options):
    search: bool = option(True, bool)  # whether the population search seeks good permutations
    cuts: bool = option(True, bool)  # whether to use triangle inequalities, if the data suits them


def memory_bytes(n: int, options: ExactOptions) -> int:
    """The waiting families and a checkpoint's copy of them, and the work at one node."""
    cells = min(n * n, exploring.MOST_CELLS)
    return 2 * min(MOST_BYTES, MOST_FAMILIES * (2 * cells**2 + 40 * n * n)) + node_bytes(n)


def node_bytes(n: int) -> int:
    """One relaxation, and the families along one path."""
    return 100 * min(n * n, exploring.MOST_CELLS) ** 2 + 40 * n**3


def rough_seconds(n: int, options: ExactOptions) -> float:
    """It varies a hundredfold between instances of one size."""
    return 10 * 2.0 ** min(n - 20, 30)


@dataclass
class Progress:
    """What a checkpoint keeps of a tree."""

    plan: Plan
    open: list[Family]
    rng: np.random.Generator
    search: Population | None = None
    counts: Counts = field(default_factory=Counts)
    owed: int = 0  # steps of the search
    is_at_root: bool = True
    next_plan: Plan | None = None  # with which it starts again, if the tree turns out large
    root_evidence: Evidence | None = None
    cutoff: tuple[int, int] = (0, 1)  # as a ratio; set when it is saved


class Tree:
    """At every moment, an optimum is known, or lies in a family that is open or running.

    Ctrl-C can strike between any two statements. So a node is always put in its next place before
    it is taken from its last.
    """

    def __init__(self, monitor: Monitor, options: ExactOptions, rng: np.random.Generator) -> None:
        self.monitor, self.options, self.instance = monitor, options, monitor.instance
        self.first_bound = Bound(self.instance)
        own_rng, self._search_rng = rng.spawn(2)
        root = Node(np.ones((self.instance.n,) * 2, bool))
        self.progress = Progress(Plan(root.allowed), [Family(-math.inf, root)], own_rng)
        self.running: list[Family] = []
        self.explorer = self._explorer(self._incumbents_cutoff())
        self._next_row = 0.0

    def _explorer(self, cutoff: Fraction) -> Explorer:
        progress = self.progress
        explorer = Explorer(
            self.instance, progress.plan, cutoff, progress.rng, self._offer, self._tick
        )
        explorer.counts, explorer.incumbent = progress.counts, self.monitor.best[1]
        return explorer

    def _incumbents_cutoff(self) -> Fraction:
        """Permutations that cost more than this are of no interest."""
        (cost, permutation), grid = self.monitor.best, self.first_bound.grid
        if grid is not None:
            return Fraction(cost - grid.spacing)
        negligible = CLOSED / 2 * abs(self.monitor.users_cost(cost))
        return exact_cost(self.instance, permutation) - Fraction(negligible)

    def _offer(self, permutation: Array) -> None:
        self.monitor.offer(permutation)
        self.explorer.incumbent = self.monitor.best[1]
        self.explorer.cutoff = min(self.explorer.cutoff, self._incumbents_cutoff())

    @property
    def lower_bound(self) -> int | float:
        least = min((each.bound for each in self.progress.open + self.running), default=math.inf)
        cost, grid, explorer = self.monitor.best[0], self.first_bound.grid, self.explorer
        if least == -math.inf:
            return self.first_bound.value
        bound = explorer.costs.level + Fraction(least) if least < math.inf else math.inf
        if grid is not None:
            return cost if bound >= cost else max(grid.round_up(bound), self.first_bound.value)
        bound = min(bound, explorer.cutoff, cost)
        below = float(bound) if float(bound) <= bound else math.nextafter(bound, -math.inf)
        return max(below, self.first_bound.value)

    def _is_proved(self) -> bool:
        bound = self.first_bound.value
        is_met = bound > self.explorer.cutoff or bound >= self.monitor.best[0]
        return is_met or not (self.progress.open or self.running)

    def prepare(self) -> None:
        """Find a good permutation, and take the penalties that it rules out from the data."""
        progress, n = self.progress, self.instance.n
        self._offer(self.monitor.best[1])
        if self.options.search and n > exploring.ENUMERATED:
            progress.search = Population(self.explorer.problem, self._search_rng)
            progress.owed = min(FIRST_SEARCH * n**3, FIRST_SEARCH_WORK // n**2)
            self._search()
        if self._is_proved():
            return
        root = progress.open[0]
        if self.instance.C.any() and (narrowed := self.explorer.narrowed(root.next)):
            root.next = narrowed[0]
            progress.plan = Plan(root.next.allowed)
        if self.options.cuts and exploring.ENUMERATED**2 < n * n <= exploring.MOST_CELLS:
            self._plan_cuts()
        self.explorer = self._explorer(self.explorer.cutoff)

    def _plan_cuts(self) -> None:
        """Cuts make each step dearer, so they pay only in a large tree."""
        progress, problem = self.progress, self.explorer.problem
        is_heavy = max(kurtosis(problem.A), kurtosis(problem.B)) > HEAVY_TAILS
        if not is_heavy and problem.n < CUTS_FROM:
            return
        regions = find_regions(self.instance.A, self.instance.B)
        if regions is not None and is_heavy:
            progress.next_plan = Plan(progress.plan.allowed, regions, is_patient=True)
        else:
            progress.plan = Plan(progress.plan.allowed, regions)

    def _start_again_if_due(self) -> None:
        """Without cuts if the root had no use for them, or with them if the trial is over.

        Heavy-tailed data gets that trial because, without cuts, its tree is either small or huge.
        """
        progress = self.progress
        if self.explorer.are_cuts_idle:
            self._start_again(Plan(progress.plan.allowed))
        elif progress.next_plan and progress.counts.steps * self.instance.n**6 >= TRIAL_WORK:
            self._start_again(progress.next_plan)

    def _start_again(self, plan: Plan) -> None:
        progress = self.progress
        least = min(family.bound for family in progress.open + self.running)
        progress.open = [Family(least, Node(plan.allowed))]
        progress.plan, progress.next_plan, progress.is_at_root = plan, None, True
        self.explorer = self._explorer(self.explorer.cutoff)

    def resume(self, saved: Progress) -> bool:
        """Go on from a checkpoint, unless it has pruned by a better cost than its permutation has.

        None of its bounds is believed. Each open node gets the root's, which is verified again.
        """
        cutoff = Fraction(*saved.cutoff)
        rounding = self.first_bound.allowance if self.first_bound.grid is None else 0
        if self._incumbents_cutoff() - cutoff > rounding:
            _tell("the checkpoint does not fit its own permutation: starting afresh")
            return False
        for family in saved.open:
            family.bound = -math.inf
        self.progress = saved
        self.explorer = self._explorer(min(cutoff, self._incumbents_cutoff()))
        if evidence := saved.root_evidence:
            bound = self.explorer.verified(evidence)
            for family in saved.open:
                if (family.allowed() <= evidence.node.allowed).all():
                    family.bound = bound
        return True

    def _saved(self) -> Progress:
        cutoff = self.explorer.cutoff.as_integer_ratio()
        return replace(self.progress, open=self.progress.open + self.running, cutoff=cutoff)

    def run(self, crew: AnyCrew[Errand, Report] | None) -> None:
        while not self._is_proved():
            self._start_again_if_due()
            reached(self.monitor, self._saved)
            if crew is None or self.progress.is_at_root or self.progress.next_plan:
                if family := self._take():
                    self._settle(family)
                self._search()
                continue
            try:
                self._share(crew)
            except ConnectionError as error:
                _tell(f"{error}: going on alone")
                self.progress.open += self.running
                self.running, crew = [], None

    def _take(self) -> Family | None:
        """Move one node from the open families to those that are running, if one is left."""
        waiting = self.progress.open
        while waiting:
            is_crowded = len(waiting) > MOST_FAMILIES or sum(f.nbytes for f in waiting) > MOST_BYTES
            family = waiting[-1] if is_crowded else min(waiting, key=lambda each: each.bound)
            if family.bound > self.explorer.target:
                waiting.remove(family)
                continue
            self.running.append(first := family.first_alone())
            if not family.advance():
                waiting.remove(family)
            return first
        return None

    def _may_tighten(self) -> bool:
        counts = self.progress.counts
        return counts.tightening <= TIGHTENING * counts.steps

    def _settle(self, family: Family) -> None:
        """Settle a running node, which is alone in its family, in this process."""
        explorer, progress, steps = self.explorer, self.progress, self.progress.counts.steps
        explorer.may_tighten = progress.is_at_root or self._may_tighten()
        children = explorer.settle(family, family.raise_bound)
        if progress.is_at_root:
            progress.root_evidence, progress.is_at_root = explorer.evidence, False
        if children:
            progress.open.append(children)
            self._feed(explorer.roundings, progress.counts.steps - steps)
        explorer.roundings = []
        self.running.remove(family)

    def _share(self, crew: AnyCrew[Errand, Report]) -> None:
        """Keep the workers busy, take in what they report, and search in between."""
        progress = self.progress
        while crew.has_room() and (family := self._take()):
            about = self.instance, progress.plan, self.explorer.cutoff
            seed = int(progress.rng.integers(2**63))
            crew.give(
                Errand(
                    family,
                    *about,
                    self.monitor.best[1],
                    seed,
                    self._may_tighten(),
                    sharing.ERRAND_SECONDS,
                )
            )
        is_searching = progress.search is not None and progress.owed > 0
        outcomes = list(crew.collect(0 if is_searching else WAIT_SECONDS))
        for errand, outcome in outcomes:
            if isinstance(outcome, Report):
                self._accept(outcome)
                self.running.remove(errand.family)
            else:  # it has lost several workers in turn
                self._settle(errand.family)
        if is_searching and not outcomes:
            self._search_slice(BRIEFLY)
        self._tick()

    def _accept(self, report: Report) -> None:
        if report.best is not None:
            self.explorer.offer(report.best)
        self.progress.open += report.open
        self.progress.counts.add(report.counts)
        if report.roundings:
            self._feed(report.roundings, report.counts.steps // 2)

    def _feed(self, roundings: list[Array], steps: int) -> None:
        """After a split, the search gets its rounding, and work in proportion to the node's."""
        progress, n = self.progress, self.instance.n
        if progress.search is not None:
            for permutation in roundings:
                progress.search.feed(permutation)
            progress.owed += SEARCH_PER_ROUNDING * n * max(len(roundings), 1) + steps * n**2 // 2

    def _search(self) -> None:
        while self.progress.owed > 0 and not self._is_proved():
            self._search_slice(1)
            self._tick()

    def _search_slice(self, parts: int) -> None:
        progress, search = self.progress, self.progress.search
        assert search is not None
        steps = min(progress.owed, math.ceil(search.slice / parts))
        progress.owed -= steps
        if search.advance(steps):
            self._offer(search.best)

    def _tick(self) -> None:
        if self.monitor.seconds >= self._next_row:
            self.record()
        self.monitor.check_time()

    def row(self) -> dict[str, float]:
        counts, waiting = self.progress.counts, len(self.progress.open) + len(self.running)
        row = {"step": counts.steps, "nodes": counts.nodes, "open": waiting}
        return row | {"cost": self.monitor.best[0], "lower_bound": self.lower_bound}

    def record(self) -> None:
        """Rows thin out as the run goes on, so that the history stays short."""
        self._next_row = self.monitor.seconds * ROW_THINNING + ROW_SECONDS
        self.monitor.record(self.row(), vec(permutation_matrix(self.monitor.best[1]))[None])


def exact(
    monitor: Monitor,
    options: ExactOptions,
    rng: np.random.Generator,
    workers: Workers = Workers(),  # noqa: B008  (it is frozen)
) -> Result:
    if monitor.instance.n > LARGEST_N:
        raise InputError(
            f"method exact takes at most {LARGEST_N} facilities, and this instance has "
            f"{monitor.instance.n}: give method search a time limit instead"
        )
    saved = saved_state(monitor)
    tree = Tree(monitor, options, rng)
    is_resumed = saved is not None and tree.resume(saved)
    with monitor.stoppable(), sharing.crew_of(workers) as crew:
        if not is_resumed:
            tree.prepare()
        tree.run(crew)
        tree.record()
        monitor.status = Status.OPTIMAL
    if monitor.status is not Status.OPTIMAL:
        monitor.record(tree.row())
    counts = tree.progress.counts
    return monitor.result(
        {"nodes": counts.nodes, "steps": counts.steps}, lower_bound=tree.lower_bound
    )


def _tell(message: str) -> None:
    print(f"exact: {message}", file=sys.stderr, flush=True)
