"""The column of final penalty parameters, against the schedule of Algorithm 5.1."""

from fractions import Fraction

from qaptheory.claims.language import Claim, Finding, Grade
from qaptheory.paper.tables.rows import ROWS, each_row, half_unit, unless

FORMULA = r"\rho_{l_f} = 10^{-8} \cdot 1.2^k \text{ for some whole } k"


def _is_on_the_grid(instance: str) -> Finding:
    printed = ROWS[instance]["epalm_final_rho"]
    rho = Fraction(1, 10**8)
    while rho < Fraction(printed) - half_unit(printed):
        rho *= Fraction(6, 5)
    agrees = rho <= Fraction(printed) + half_unit(printed)
    return unless(agrees, f"{instance}: {printed} is not 1e-8 times a power of 1.2")


AS_PRINTED = Claim.printed(
    "tables/final-rho",
    "The final penalty parameters",
    "Each final ρ is one that Algorithm 5.1 can reach from ρ₁ = 1e-8 with σ = 1.2.",
    each_row("every row", _is_on_the_grid),
    describes=FORMULA,
    grade=Grade.SLIP,
    correction="tables/final-rho-corrected",
    note="Two are not: 1.18e-2 for esc32g and 3.37e-2 for lipa80a. They look like misprints, the "
    "second of 3.73e-2.",
)

CORRECTED = Claim.corrected(
    "tables/final-rho-corrected",
    "The other final penalty parameters",
    "In all rows but esc32g and lipa80a, the final ρ is one that the algorithm can reach.",
    each_row("other rows", _is_on_the_grid, but=("esc32g", "lipa80a")),
    describes=FORMULA,
)
