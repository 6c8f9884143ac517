"""(1.10). For nonnegative Y, the one equation <D, Y> = 0 forbids every conflict."""

from qaptheory.claims.language import Claim, Decided
from qaptheory.paper.equations import no_conflict, of_blocks, of_CalY, same_set, solutions, subset
from qaptheory.paper.notation import BLOCK, SYMMETRIC, D, L, Nonnegative, inner

NO_CONFLICT = solutions(r"\langle D, Y \rangle = 0", no_conflict, D, inner)
BLOCKS = solutions(r"\mathrm{tr}(Y^{ij}) = \delta_{ij},\ \sum_t Y^{tt} = I", of_blocks, BLOCK)
DIAGONAL = solutions(
    r"\langle D, Y \rangle = 0,\ \mathrm{tr}(Y^{ii}) = 1,\ \sum_t (Y^{tt})_{ii} = 1", of_CalY
)

EQ_1_10 = Claim.printed(
    "eq-1.10",
    "One equation for all conflicts",
    "For a nonnegative Y, the single equation ⟨D, Y⟩ = 0 puts Y in L. With the row and column sums "
    "of the diagonal, it can replace all the block equations of Δ₀.",
    Decided(
        "(1.10a)",
        then=subset(NO_CONFLICT & Nonnegative, L),
        twins={"(1.10a) for any signs": {Nonnegative: SYMMETRIC}},
        sizes=(2, 3, 4, 5),
    ),
    Decided(
        "(1.10b)",
        then=same_set(BLOCKS & Nonnegative, DIAGONAL & Nonnegative),
        twins={"(1.10b) for any signs": {Nonnegative: SYMMETRIC}},
        sizes=(2, 3, 4, 5),
    ),
)
