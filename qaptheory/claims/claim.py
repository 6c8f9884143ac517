"""A statement, with the checks that test it and the false twins that test the checks."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from qaptheory.claims.checks import Check, Evidence


class Verdict(StrEnum):
    HOLDS = "holds"
    FALSE = "false as printed"
    NOT_CHECKABLE = "not checkable"
    UNDECIDED = "undecided"


@dataclass(frozen=True)
class Claim:
    """``statement``, ``hypotheses`` and ``note`` are plain text; ``formula`` is LaTeX.

    Saved witnesses name the id and a check's label, so neither may change once released.
    A claim that is false as printed names its ``correction``, a claim that holds.
    """

    id: str
    title: str
    statement: str
    formula: str
    lesson: int
    hypotheses: Sequence[str] = ()
    rests_on: Sequence[str] = ()
    checks: Sequence[Check] = ()
    twins: Sequence[Check] = ()
    expected: Verdict = Verdict.HOLDS
    note: str = ""
    correction: str = ""
    conjecture: bool = False

    def __str__(self) -> str:
        return self.id

    def check(self, label: str) -> Check:
        """The check or twin with this label."""
        return {check.label: check for check in (*self.checks, *self.twins)}[label]

    @property
    def evidence(self) -> Evidence:
        """One exact counterexample settles a false claim; a true one is as weak as any part."""
        exact = [check.coverage()[0] is Evidence.EXACT for check in self.checks]
        if not exact:
            return Evidence.NONE
        if self.conjecture:
            return Evidence.CONJECTURE
        settled = any(exact) if self.expected is Verdict.FALSE else all(exact)
        return Evidence.EXACT if settled else Evidence.NUMERICAL

    @property
    def scope(self) -> str:
        """What the checks cover."""
        scopes = dict.fromkeys(check.coverage()[1] for check in self.checks)
        return "; ".join(scope for scope in scopes if scope)

    @property
    def formula_text(self) -> str:
        """The formula in Unicode, for a terminal."""
        from qaptheory.claims.notation import to_unicode

        return to_unicode(self.formula)
