"""The three ways to test a statement: an inequality, an identity, or a list of cases."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from itertools import product
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from qaptheory.claims.comparing import (
    Outcome,
    Probe,
    compare_at_most,
    compare_equal,
    conclude,
    severity,
    show,
    tally,
)
from qaptheory.claims.search import Experiment, Trial, climb, draw

SIZES = (2, 3, 4, 5)
RADII = (1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7)
# At effort 1, this many probes are sampled and as many again are searched.
PROBES_PER_EFFORT = 200
LEAST_DECIDED_PER_SIZE = 10

Sampler = Callable[[np.random.Generator, int, float], Any]


class Evidence(StrEnum):
    EXACT = "exact"
    NUMERICAL = "numerical"
    CONJECTURE = "conjecture"
    NONE = "none"


class Finding(NamedTuple):
    """The answer in one case: true, false, or None for undecided, and what was measured."""

    holds: bool | None
    detail: str = ""


class Origin(NamedTuple):
    """Where a probe came from."""

    n: int
    radius: float
    sampler: str
    searched: bool = False


@dataclass(frozen=True)
class Result:
    """What running one check found."""

    outcome: Outcome
    counts: dict[str, int]
    worst: Probe | None
    detail: str
    worst_ratio: float | None = None
    profile: list[dict[str, float]] = field(default_factory=list)


def _call(function: Callable[..., Any], point: Any, **extra: Any) -> Any:
    return function(**point, **extra) if isinstance(point, dict) else function(point, **extra)


@dataclass(frozen=True)
class Check(ABC):
    """A point is an array, passed as it is, or a dict, passed as keyword arguments."""

    label: str
    twin_of: str = field(default="", kw_only=True)

    @abstractmethod
    def judge(self, point: Any) -> Probe:
        """The statement at one point."""

    @abstractmethod
    def run(self, rng: np.random.Generator, boost: float = 1, stop_early: bool = False) -> Result:
        """Spend ``boost`` times the default budget; with ``stop_early``, end at a violation."""

    @abstractmethod
    def coverage(self) -> tuple[Evidence, str]:
        """The kind of evidence that a run gives, and what it covers."""

    @abstractmethod
    def examples(self, rng: np.random.Generator) -> Iterable[Any]:
        """Points that show the forms that this check's points can have."""

    def twin(self, label: str, **changes: Any) -> Self:
        """A deliberately false variant, which has the same samplers and budget unless changed."""
        return replace(self, label=label, twin_of=self.label, **changes)


@dataclass(frozen=True)
class Inequality(Check):
    """left <= right, where ``sides`` gives the two and the right one is never negative.

    ``noise`` is the absolute rounding error of a side, and ``effort`` scales the budget.
    With ``accuracies``, ``sides`` also takes ``accuracy``: each is tried in turn until the probe
    is decided, and the last one serves for the witness.
    """

    sides: Callable[..., tuple[Any, Any]]
    samplers: Mapping[str, Sampler]
    sizes: Sequence[int] = SIZES
    radii: Sequence[float] = RADII
    hypothesis: Callable[..., Any] | None = None
    noise: float = 1e-12
    effort: float = 1.0
    accuracies: Sequence[float] = ()

    compare: ClassVar = staticmethod(compare_at_most)

    def judge(self, point: Any) -> Probe:
        return self._judge(point, self.accuracies[-1:])

    def _judge(self, point: Any, accuracies: Sequence[float]) -> Probe:
        if self.hypothesis is not None and not _call(self.hypothesis, point):
            return Probe(point, Outcome.OUTSIDE)
        for extra in [{"accuracy": accuracy} for accuracy in accuracies] or [{}]:
            left, right = _call(self.sides, point, **extra)
            probe = self.compare(point, left, right, self.noise)
            if probe.outcome is not Outcome.UNDECIDED:
                break
        return probe

    def coverage(self) -> tuple[Evidence, str]:
        return Evidence.NUMERICAL, "n = " + ", ".join(map(str, self.sizes))

    def examples(self, rng: np.random.Generator) -> Iterable[Any]:
        return (sampler(rng, self.sizes[0], self.radii[0]) for sampler in self.samplers.values())

    def run(self, rng: np.random.Generator, boost: float = 1, stop_early: bool = False) -> Result:
        found = []
        for origin, probe in self._explore(rng, self.effort * boost):
            found.append((origin, probe))
            if stop_early and probe.outcome is Outcome.VIOLATED:
                break
        return self._summarise(found)

    def _experiment(self, origin: Origin) -> Experiment:
        sampler = self.samplers[origin.sampler]
        return lambda rng: self._judge(sampler(rng, origin.n, origin.radius), self.accuracies)

    def _explore(self, rng: np.random.Generator, effort: float) -> Iterator[tuple[Origin, Probe]]:
        """Sample every size, radius and sampler; then climb from each size's worst samplers."""
        origins = [Origin(*cell) for cell in product(self.sizes, self.radii, self.samplers)]
        worst: dict[tuple[int, str], tuple[Origin, Trial]] = {}
        for origin in origins * math.ceil(PROBES_PER_EFFORT * effort / len(origins)):
            trial = draw(self._experiment(origin), rng)
            yield origin, trial.probe
            key = origin.n, origin.sampler
            if key not in worst or severity(trial.probe) > severity(worst[key][1].probe):
                worst[key] = origin, trial
        ranked = sorted(worst.values(), key=lambda pair: severity(pair[1].probe), reverse=True)
        for n in self.sizes:
            starts = [pair for pair in ranked if pair[0].n == n and pair[1].tape.size]
            starts = starts[: math.ceil(math.sqrt(effort))]
            for origin, trial in starts:
                steps = math.ceil(PROBES_PER_EFFORT * effort / len(self.sizes) / len(starts))
                for probe in climb(self._experiment(origin), trial, steps, rng):
                    yield origin._replace(searched=True), probe

    def _summarise(self, found: list[tuple[Origin, Probe]]) -> Result:
        counts = tally(probe for _, probe in found)
        if not counts["violated"]:
            # The search repeats itself and seeks the edge, so only sampled probes show coverage.
            sampled = [(origin.n, probe) for origin, probe in found if not origin.searched]
            for n in self.sizes:
                at_n = tally(probe for size, probe in sampled if size == n)
                if conclude(at_n, LEAST_DECIDED_PER_SIZE) is Outcome.UNDECIDED:
                    detail = (
                        f"too few decided probes at n = {n}: {at_n['admissible']} of "
                        f"{at_n['drawn']} samples met the hypotheses, {at_n['decided']} decided"
                    )
                    return Result(Outcome.UNDECIDED, counts, None, detail)
        outcome = Outcome.VIOLATED if counts["violated"] else Outcome.HOLDS
        origin, worst = max(
            (pair for pair in found if pair[1].outcome is outcome), key=lambda pair: pair[1].ratio
        )
        if self.accuracies:
            worst = max(worst, self.judge(worst.point), key=severity)
        place = f"n = {origin.n}, radius {origin.radius:g}, sampler '{origin.sampler}'"
        if isinstance(self, Identity):
            return Result(
                outcome, counts, worst, f"largest difference {show(worst.left)} at {place}"
            )
        detail = f"left {show(worst.left)}, right {show(worst.right)} at {place}"
        return Result(outcome, counts, worst, detail, max(worst.ratio, 0.0), _profile(found))


def _profile(found: list[tuple[Origin, Probe]]) -> list[dict[str, float]]:
    """The worst probe of each size and radius."""
    rows = {
        (origin.n, origin.radius): {
            "n": origin.n,
            "radius": origin.radius,
            "left": probe.left.lower,
            "right": probe.right.upper,
            "ratio": probe.ratio,
        }
        for origin, probe in sorted(found, key=lambda pair: severity(pair[1]))
        if probe.left and probe.right and math.isfinite(probe.ratio + probe.right.upper)
    }
    return [rows[key] for key in sorted(rows)]


@dataclass(frozen=True)
class Identity(Inequality):
    """left = right, for numbers, intervals or arrays, within ``noise`` times their size."""

    compare: ClassVar = staticmethod(compare_equal)


@dataclass(frozen=True)
class Cases(Check):
    """A statement that is decided in each of a list of cases, exactly unless it says otherwise."""

    statement: Callable[..., Any]
    cases: Sequence[Any] | Callable[[np.random.Generator], Iterable[Any]]
    evidence: Evidence = Evidence.EXACT
    scope: str = ""

    def judge(self, point: Any) -> Probe:
        answer = _call(self.statement, point)
        holds, detail = answer if isinstance(answer, Finding) else Finding(answer)
        if holds is None:
            return Probe(point, Outcome.UNDECIDED, detail=detail)
        return Probe(point, Outcome.HOLDS if holds else Outcome.VIOLATED, detail=detail)

    def coverage(self) -> tuple[Evidence, str]:
        return self.evidence, self.scope

    def examples(self, rng: np.random.Generator) -> Iterable[Any]:
        return self.cases(rng) if callable(self.cases) else self.cases

    def run(self, rng: np.random.Generator, boost: float = 1, stop_early: bool = False) -> Result:
        probes = []
        for point in self.examples(rng):
            probes.append(self.judge(point))
            if stop_early and probes[-1].outcome is Outcome.VIOLATED:
                break
        counts = tally(probes)
        if not probes:
            return Result(Outcome.UNDECIDED, counts, None, "there is no case to decide")
        outcome = conclude(counts, least_decided=len(probes))
        telling = [probe for probe in probes if probe.outcome is outcome]
        details = list(dict.fromkeys(probe.detail for probe in telling if probe.detail))
        detail = "; ".join(details[:4]) + ("; …" if len(details) > 4 else "")
        return Result(outcome, counts, telling[0], detail)
