"""The checks of the statements that are not yet written as expressions."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, ClassVar

import numpy as np

from qaptheory.claims import checks
from qaptheory.claims.checks import Check, Evidence, Finding, Result, _call  # noqa: F401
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
from qaptheory.claims.probed import (
    LEAST_DECIDED_PER_SIZE,
    PROBES_PER_EFFORT,
    RADII,
    SIZES,
    Origin,
    Sampler,
)
from qaptheory.claims.search import Experiment, Trial, climb, draw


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


def Cases(
    label: str, statement: Any, cases: Any, evidence: Any = Evidence.EXACT, scope: str = ""
) -> Any:
    return checks.Cases(label, statement, cases=cases, evidence=evidence, scope=scope)
