"""The columns gap and rgap: their definition in section 5.2, and their values."""

from collections.abc import Callable
from fractions import Fraction

from qaptheory.claims.language import Cases, Claim, Finding, Grade
from qaptheory.paper.tables.rows import EPALM, GUROBI, ROWS, Row, gap, half_unit, unless

COLUMNS = {"epalm_obj": "epalm_gap_pct", EPALM: "epalm_rounded_gap_pct", GUROBI: "gurobi_gap_pct"}
FORMULA = r"\mathrm{gap} = 100\, (\mathrm{Obj} - \mathrm{Bval}) / \mathrm{Bval}"
TERMS = "Obj is the value that a solver found, and Bval the best known value."


def _every_gap(formula: Callable[[Row, str], Fraction], **dre90: str) -> Cases:
    def agrees(instance: str, column: str, printed: str = "") -> Finding:
        """Obj is not whole, but is printed without decimals, so it may be off by up to 1."""
        row = ROWS[instance]
        printed, found = printed or row[COLUMNS[column]], formula(row, column)
        cut = Fraction(100, int(row["best_value"]) or 1) if column == "epalm_obj" else 0
        complaint = f"{instance}: the formula gives {float(found):.5g}, the table {printed}"
        return unless(abs(found - Fraction(printed)) <= half_unit(printed) + cut, complaint)

    cases = [
        {"instance": name, "column": column}
        | (dre90 if (name, column) == ("dre90", GUROBI) else {})
        for name in ROWS
        for column in COLUMNS
    ]
    return Cases("every gap", agrees, cases=cases, scope=f"{len(ROWS)} rows")


SIGN = Claim.printed(
    "tables/gap-sign",
    "The definition of gap and rgap",
    "The gaps in the tables are the best known value less the value found, relative to the best.",
    _every_gap(lambda row, column: -gap(row, column)),
    describes=r"\mathrm{gap} = 100\, (\mathrm{Bval} - \mathrm{Obj}) / \mathrm{Bval}",
    hypotheses=[TERMS],
    grade=Grade.SLIP,
    correction="tables/gaps-corrected",
    note="The sign is reversed: for bur26a the formula gives −0.0154%, and the table prints "
    "+0.0154%. The tables and the text around them all use the usual sign.",
)

VALUES = Claim.printed(
    "tables/gap-values",
    "The printed gaps",
    "With the sign put right, each printed gap follows from the values in its row.",
    _every_gap(gap),
    describes=FORMULA,
    hypotheses=[TERMS],
    grade=Grade.SLIP,
    correction="tables/gaps-corrected",
    note="One of the 396 does not. For dre90, Gurobi's 3922 against the best value 1838 is "
    "113.38%, printed as 113.84%.",
)

CORRECTED = Claim.corrected(
    "tables/gaps-corrected",
    "The gaps, corrected",
    "With this sign, and 113.38 for Gurobi on dre90, every gap agrees with its row to the digits "
    "printed. For esc16f, whose values are all 0, the gap is taken to be 0.",
    _every_gap(gap, printed="113.38"),
    describes=FORMULA,
    hypotheses=[
        TERMS,
        "The unrounded Obj is printed without decimals, so it is known to within 1.",
    ],
)
