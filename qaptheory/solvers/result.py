"""What every solver returns."""

from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import Any


class Status(StrEnum):
    """Why a run stopped."""

    OPTIMAL = "optimal"  # the lower bound meets the cost
    CONVERGED = "converged"  # the method's own stop test passed; no claim of optimality
    ITERATION_LIMIT = "iteration_limit"
    TIME_LIMIT = "time_limit"
    INTERRUPTED = "interrupted"


@dataclass(frozen=True)
class Result:
    """One run of one method on one instance.

    ``permutation`` counts from 0 and costs ``cost``. ``raw_cost`` is the cost of the rounded last
    iterate, before any search. ``lower_bound`` is None for a method that gives none. ``history``
    has one row of numbers per recorded step, and ``details`` the figures peculiar to the method.
    """

    method: str
    permutation: list[int]
    cost: int | float
    raw_cost: int | float
    lower_bound: int | float | None
    status: Status
    seconds: float
    history: list[dict[str, float]]
    details: dict[str, Any]

    @property
    def certified_gap(self) -> float | None:
        """The most by which ``cost`` can exceed the optimum, in percent of ``|cost|``."""
        if self.lower_bound is None:
            return None
        if self.cost == 0:
            return 0.0 if self.lower_bound == 0 else None
        return 100 * (self.cost - self.lower_bound) / abs(self.cost)

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain JSON values."""
        return asdict(self) | {"status": self.status.value, "certified_gap": self.certified_gap}

    def __repr__(self) -> str:
        return (
            f"Result(method={self.method!r}, cost={self.cost}, raw_cost={self.raw_cost}, "
            f"lower_bound={self.lower_bound}, status={self.status.value!r}, "
            f"seconds={self.seconds:.3g}, permutation={self.permutation})"
        )
