"""What ``probe`` returns: its fields, its text and its picture."""

import textwrap
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class WorstCase(NamedTuple):
    """The worst point found at one radius."""

    radius: float
    left: float
    right: float
    ratio: float
    point: Any


@dataclass(frozen=True, repr=False)
class ProbeResult:
    """What ``probe`` found. Print it, or call ``plot``."""

    worst_ratio: float
    """The largest left / right**a, with a the exponent given: no smaller constant can work."""
    witness: Any
    """The point that has this ratio."""
    exponent: float | None
    """The measured slope in left ~ right**exponent over the worst cases, or None if withheld."""
    constant: float | None
    """The constant that was given."""
    verdict: str | None
    """One of "holds", "violated" and "undecided". None if no constant was given."""
    decided: int
    """The number of points that showed which side is the greater."""
    undecided: int
    """The number that did not, for rounding, overlapping intervals or a side that is not finite."""
    profile: list[WorstCase]
    """The worst case of each radius, with ``radius``, ``left``, ``right``, ``ratio``, ``point``."""
    exponent_interval: tuple[float, float] | None = None
    """A range for ``exponent``, from how the slope varies between scales. It is no guarantee."""
    reason: str | None = None
    """Why the verdict is "undecided", and what to try.

    With no constant, why the true worst ratio may be larger. Otherwise None.
    """
    _power: float = 1.0
    _withheld: str = ""
    _gloss: str = ""
    _cloud: list[tuple[float, float]] = field(default_factory=list)
    _trend: list[tuple[float, float]] = field(default_factory=list)

    def __repr__(self) -> str:
        exponent = f"withheld: {self._withheld}"
        if self.exponent_interval:
            low, high = self.exponent_interval
            exponent = f"{self.exponent:.3f}  (between {low:.3f} and {high:.3f})"
        lines = [
            f"worst ratio  {self.worst_ratio:.4g}" + (self._gloss and f"  ({self._gloss})"),
            f"exponent     {exponent}",
            f"probes       {self.decided} decided, {self.undecided} undecided",
        ]
        if self.constant is not None:
            power = "" if self._power == 1 else f"**{self._power:.4g}"
            lines.append(f"left <= {self.constant:g} * right{power}: {self.verdict}")
        return "\n".join(lines + textwrap.wrap(self.reason or "", 80))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Left against right on log-log axes: the samples, the worst cases and their slope."""
        if ax is None:
            import matplotlib.pyplot as plt

            ax = plt.subplots(figsize=(5.5, 4), layout="constrained")[1]
        cloud = np.reshape([pair for pair in self._cloud if min(pair) > 0], (-1, 2))
        pairs = self._trend or [(case.right, case.left) for case in self.profile]
        worst = np.reshape([pair for pair in pairs if min(pair) > 0], (-1, 2))
        ax.loglog(*cloud.T, ".", color="0.7", markersize=4, label="random samples")
        ax.loglog(*worst.T, "o", color="#D55E00", label="worst case at each radius")
        if self.exponent is not None:
            right, left = worst.T
            height = np.exp(np.median(np.log(left) - self.exponent * np.log(right)))
            ends = np.array([right.min(), right.max()])
            label = f"slope {self.exponent:.2f}"
            ax.loglog(ends, height * ends**self.exponent, color="#D55E00", lw=1, label=label)
        if self.constant is not None and len(cloud):
            ends = np.array([np.vstack([cloud, worst])[:, 0].min(), cloud[:, 0].max()])
            power = "" if self._power == 1 else f"$^{{{self._power:.3g}}}$"
            label = f"left = {self.constant:g} × right{power}"
            bound = self.constant * ends**self._power
            ax.loglog(ends, bound, "--", color="#0072B2", lw=1, label=label)
        ax.set(xlabel="right side", ylabel="left side")
        ax.legend(frameon=False)
        return ax
