"""What is done at one node of the tree: it is pruned, or split into a family of children.

A node is pruned only when each of its permutations has been offered, or is shown to cost more than
the *cutoff*, or to cost the same as a permutation in an earlier branch. The tests go from cheap to
dear: enumeration, Gilmore and Lawler's bound, and the relaxation.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from qaptheory.arrays import Array
from qaptheory.problem.instance import Instance
from qaptheory.solvers.bounds.dual_search import DualSearch, Factors
from qaptheory.solvers.bounds.form import Form
from qaptheory.solvers.bounds.node import Node
from qaptheory.solvers.bounds.regions import Regions
from qaptheory.solvers.exact import branching
from qaptheory.solvers.exact.cheap_bounds import Costs
from qaptheory.solvers.exact.node_relaxation import NodeRelaxation
from qaptheory.solvers.exact.symmetry import Symmetry
from qaptheory.solvers.numerics.centring import reduce_matrices
from qaptheory.solvers.numerics.rounding import nearest_permutation

ENUMERATED = 6  # a node with so few free facilities has all its permutations tried
MOST_CELLS = 45**2  # a node with more gets no relaxation, whose steps would outlast a Ctrl-C


@dataclass(eq=False)
class Family:
    """The children that a split node still has waiting, and the certificate that they start from.

    ``bound`` holds for all of them, in the units of ``Costs``.
    """

    bound: float
    next: Node
    later: branching.Children | None = None
    factors: Factors | None = None
    nbytes: int = field(init=False)

    def __post_init__(self) -> None:
        self.nbytes = 40 * self.next.allowed.size + (self.factors.nbytes if self.factors else 0)

    def allowed(self) -> Array:
        """The cells that its children may use."""
        return self.next.allowed | self.later.node.allowed if self.later else self.next.allowed

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)

    def first_alone(self) -> "Family":
        return Family(self.bound, self.next, None, self.factors)

    def advance(self) -> bool:
        """Give up the next child, and say whether another is left."""
        following = self.later.take() if self.later else None
        if following is not None:
            self.next = following
        return following is not None


@dataclass
class Counts:
    """Steps are those of the search for certificates."""

    nodes: int = 0
    steps: int = 0
    tightening: int = 0  # the steps that went into the bounds of nodes that were split anyway

    def add(self, other: "Counts") -> None:
        self.nodes += other.nodes
        self.steps += other.steps
        self.tightening += other.tightening


@dataclass(frozen=True)
class Evidence:
    """What a node's bound can be verified from again."""

    node: Node
    target: float
    aim: float
    factors: Factors


@dataclass(frozen=True)
class Plan:
    """What all nodes share: the cells that the root has left, and how the relaxation is used."""

    allowed: Array
    regions: Regions | None = None
    is_patient: bool = False


class Explorer:
    """It settles nodes, in the tree's own process or in a worker.

    ``found`` gets each permutation that is not above the cutoff. ``tick`` is called often, and may
    raise. The cutoff only falls.
    """

    def __init__(
        self,
        instance: Instance,
        plan: Plan,
        cutoff: Fraction,
        rng: np.random.Generator,
        found: Callable[[Array], object],
        tick: Callable[[], object],
    ) -> None:
        self.instance, self.plan, self.cutoff = instance, plan, cutoff
        self._rng, self._found, self._tick = rng, found, tick
        self.costs = costs = Costs(instance, plan.allowed)
        self.problem = reduce_matrices(costs.A, costs.B, costs.C)
        self._symmetry = Symmetry(instance, tick)
        self.counts = Counts()
        self.incumbent: Array | None = None  # a node that holds it is not worth much effort
        self.may_tighten = False  # whether the next node that is split gets a good bound
        self.evidence: Evidence | None = None  # of the last such bound
        self.are_cuts_idle = False  # whether the root has shown that they do not help
        self.roundings: list[Array] = []  # of the relaxations of split nodes, for a local search

    @property
    def target(self) -> float:
        """The cutoff in the units of ``costs``, rounded up."""
        return math.nextafter(self.cutoff - self.costs.level, math.inf)

    def settle(
        self, family: Family, on_bound: Callable[[float], object] = lambda bound: None
    ) -> Family | None:
        """Prune the family's next child, or split it.

        If that takes long, ``on_bound`` is told bounds for this child in the meantime.
        """
        self._tick()
        self.counts.nodes += 1
        if not (narrowed := self.narrowed(family.next)):
            return None
        (node, bound), factors = narrowed, None
        if len(node.cells) > MOST_CELLS:
            promise, weights = branching.weigh_by_data(node, self.problem)
        else:
            allowance = self.costs.allowance
            form = Form(self.problem, node, self.target + allowance)
            relaxation = NodeRelaxation(
                form, self.plan.regions, self.plan.is_patient, family.factors, self._rng, self._step
            )
            if relaxation.prunes(node.holds(self.incumbent), lambda b: on_bound(b - allowance)):
                return None
            self.are_cuts_idle = relaxation.are_cuts_idle
            factors = relaxation.search.factors()
            promise, weights = branching.weigh_by_relaxation(node, relaxation.search.point())
            self.roundings.append(node.completed(nearest_permutation(promise)))
            self._try(self.roundings[-1])
            bound = max(bound, self._bound_of_split(relaxation))
        children = branching.Children(node, promise, weights, *self._symmetry.orbits(node))
        first = children.take()
        return None if first is None else Family(max(family.bound, bound), first, children, factors)

    def _bound_of_split(self, relaxation: NodeRelaxation) -> float:
        """A bound for a node that will be split. It matters most if the run is stopped."""
        search = relaxation.search
        if self.may_tighten:
            before, self.may_tighten = self.counts.steps, False
            relaxation.lower_aim()
            self.counts.tightening += self.counts.steps - before
            form = search.form
            self.evidence = Evidence(form.node, form.target, search.aim, search.factors())
        return search.bound() - self.costs.allowance

    def verified(self, evidence: Evidence) -> float:
        """The bound that this gives for its node, whatever it holds."""
        form = Form(self.problem, evidence.node, evidence.target)
        search = DualSearch(form, self.plan.regions, evidence.factors, self._rng, lambda: None)
        search.aim_at(evidence.aim)
        return search.bound() - self.costs.allowance

    def narrowed(self, node: Node) -> tuple[Node, float] | None:
        """The node less the cells that cheap bounds rule out, and its bound; None if settled."""
        while node.m > ENUMERATED:
            bounds, cheapest = self.costs.cell_bounds(node)
            if cheapest is not None:
                self._try(cheapest)
            kept = bounds <= self.target
            if not (kept.any(axis=0).all() and kept.any(axis=1).all()):
                return None
            if (kept == node.free).all():
                return node, float(bounds.min())
            node = node.keeping(kept)
            self._tick()
        for bound, permutation in self.costs.enumerated(node):
            if bound > self.target:
                break
            self.offer(permutation)
        return None

    def _try(self, permutation: Array) -> None:
        """Offer a permutation that turned up on the way, if it may be good enough."""
        if self.costs.of(permutation) - self.costs.allowance <= self.target:
            self.offer(permutation)

    def offer(self, permutation: Array) -> None:
        cost = exact_cost(self.instance, permutation)
        if cost <= self.cutoff:
            self.cutoff, self.incumbent = cost, permutation
            self._found(permutation)

    def _step(self) -> None:
        self.counts.steps += 1
        self._tick()


def exact_cost(instance: Instance, permutation: Array) -> Fraction:
    """Without rounding, which for decimal costs that cancel can exceed the cost itself."""
    if instance.is_integer:
        return Fraction(instance.cost(permutation))
    flows = instance.A.ravel().tolist()
    distances = instance.B[np.ix_(permutation, permutation)].ravel().tolist()
    pairs = (Fraction(a) * Fraction(b) for a, b in zip(flows, distances, strict=True) if a and b)
    placed = instance.C[np.arange(instance.n), permutation].tolist()
    return sum(pairs, Fraction()) + sum(map(Fraction, placed))
