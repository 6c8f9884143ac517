"""(5.1). The factorised penalty problem, in the form that EPalm solves."""

from qaptheory.claims.language import Claim, Decided
from qaptheory.paper.equations import same_set, solutions, total
from qaptheory.paper.notation import SYMMETRIC, CalY, Nonnegative, Omega, T, inner
from qaptheory.paper.section5.symbols import E

UNIT_MEAN = solutions(r"\langle E, Y \rangle = 1", total, E, inner)

EQ_5_1 = Claim.printed(
    "eq-5.1",
    "The problem that EPalm solves",
    "The set 𝒴 and one more equation describe the feasible set of the factorised penalty problem.",
    Decided(
        "same feasible set",
        then=same_set(CalY & UNIT_MEAN, T & Omega & Nonnegative),
        twins={"without E": {UNIT_MEAN: SYMMETRIC}},
        sizes=(2, 3, 4, 5),
    ),
    rests_on=["eq-1.10"],
)
