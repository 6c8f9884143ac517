"""All that a statement's file needs from the engine. docs/checking.md shows how to write one."""

from qaptheory.claims.checks import Cases, Evidence, Finding, Twin, without
from qaptheory.claims.claim import Claim, Grade, Verdict
from qaptheory.claims.expressions import Binding, Operator, Symbol, Variable, define, equal, n, sqrt
from qaptheory.claims.probed import Points, Probed, Sampler
from qaptheory.claims.symbolic import Decided

__all__ = [
    "Binding", "Cases", "Claim", "Decided", "Evidence", "Finding", "Grade", "Operator", "Points",
    "Probed", "Sampler", "Symbol", "Twin", "Variable", "Verdict", "define", "equal", "n",
    "sqrt", "without",
]  # fmt: skip
