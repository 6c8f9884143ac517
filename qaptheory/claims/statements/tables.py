"""An audit of Tables 1-4: do they agree with themselves, and with the text around them?

All figures here are the paper's, in exact rational arithmetic. No solver runs.
"""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import partial

from qaptheory.claims.claim import Claim, Verdict
from qaptheory.claims.statements._legacy import Cases, Finding
from qaptheory.problem.catalogue import lookup
from qaptheory.problem.paper_tables import printed_rows

Row = dict[str, str]
ROWS = {row["instance"]: row for row in printed_rows()}
EPALM, GUROBI = "epalm_rounded_obj", "gurobi_obj"
GAP_COLUMNS = {"epalm_obj": "epalm_gap_pct", EPALM: "epalm_rounded_gap_pct"}
GAP_COLUMNS[GUROBI] = "gurobi_gap_pct"


def gap(row: Row, column: str) -> Fraction:
    """In percent. esc16f has best value 0, and all its values are 0 too."""
    best = int(row["best_value"])
    return Fraction(100 * (int(row[column]) - best), best or 1)


def _half_unit(printed: str) -> Fraction:
    """How far a number can be from what is printed for it."""
    last_place = int(Decimal(printed).as_tuple().exponent)
    return Fraction(10) ** last_place / 2 if Fraction(printed) else Fraction(0)


def _count(test: Callable[[Row], bool]) -> Callable[[list[Row]], Fraction]:
    return lambda rows: Fraction(sum(map(test, rows)))


def _largest_gap(column: str) -> Callable[[list[Row]], Fraction]:
    return lambda rows: round(max(gap(row, column) for row in rows), 2)


FIGURES = {
    "instances": _count(lambda row: True),
    "EPalm better": _count(lambda row: gap(row, EPALM) < gap(row, GUROBI)),
    "EPalm worse": _count(lambda row: gap(row, EPALM) > gap(row, GUROBI)),
    "EPalm at the best value": _count(lambda row: gap(row, EPALM) == 0),
    "Gurobi at the best value": _count(lambda row: gap(row, GUROBI) == 0),
    "EPalm above 2.5%": _count(lambda row: gap(row, EPALM) > 2.5),
    "Gurobi above 2.5%": _count(lambda row: gap(row, GUROBI) > 2.5),
    "Gurobi above 50%": _count(lambda row: gap(row, GUROBI) > 50),
    "EPalm's largest gap": _largest_gap(EPALM),
    "Gurobi's largest gap": _largest_gap(GUROBI),
}
# What the text says of the tables with these numbers.
SUMMARIES = {
    "1234": {"instances": "132"},
    "123": {"instances": "122"},
    "12": {
        "instances": "108",
        "EPalm better": "68",
        "EPalm worse": "9",
        "EPalm above 2.5%": "8",
        "Gurobi above 2.5%": "36",
        "EPalm's largest gap": "10.77",
        "Gurobi's largest gap": "20.07",
    },
    "3": {
        "instances": "14",
        "EPalm better": "5",
        "EPalm worse": "5",
        "EPalm's largest gap": "8.24",
        "Gurobi's largest gap": "5.93",
    },
    "4": {
        "instances": "10",
        "EPalm at the best value": "10",
        "Gurobi at the best value": "4",
        "Gurobi above 50%": "6",
    },
}


def summary_agrees(tables: str, figure: str, stated: str) -> Finding:
    found = FIGURES[figure]([row for row in ROWS.values() if row["table"] in tables])
    return _unless(found == Fraction(stated), f"{figure}: {float(found):g}, not {stated}")


def _unless(holds: bool, complaint: str) -> Finding:
    return Finding(holds, "" if holds else complaint)


def gap_agrees(instance: str, column: str, sign: int = 1, printed: str = "") -> Finding:
    """Obj is not whole, but is printed without decimals, so it may be off by up to 1."""
    row = ROWS[instance]
    printed = printed or row[GAP_COLUMNS[column]]
    cut = Fraction(100, int(row["best_value"]) or 1) if column == "epalm_obj" else 0
    found = sign * gap(row, column)
    agrees = abs(found - Fraction(printed)) <= _half_unit(printed) + cut
    return _unless(agrees, f"{instance}: the formula gives {float(found):.5g}, the table {printed}")


def rho_is_on_the_grid(instance: str) -> Finding:
    printed = ROWS[instance]["epalm_final_rho"]
    rho, least = Fraction(1, 10**8), Fraction(printed) - _half_unit(printed)
    while rho < least:
        rho *= Fraction(6, 5)
    agrees = rho <= Fraction(printed) + _half_unit(printed)
    return _unless(agrees, f"{instance}: {printed} is not 1e-8 times a power of 1.2")


def best_value_is_current(instance: str) -> Finding:
    entry, printed = lookup(instance), int(ROWS[instance]["best_value"])
    if entry is None:
        return Finding(None, f"{instance} is not in the catalogue")
    return _unless(entry.best_known == printed, f"{instance}: {entry.best_known}, not {printed}")


def _each_row(label: str, statement: Callable[..., Finding], but: tuple[str, ...] = ()) -> Cases:
    cases = [{"instance": name} for name in ROWS if name not in but]
    return Cases(label, statement, cases, scope=f"{len(cases)} rows")


def _each_gap(label: str, statement: Callable[..., Finding], **dre90: str) -> Cases:
    cases = [
        {"instance": name, "column": column}
        | (dre90 if (name, column) == ("dre90", GUROBI) else {})
        for name in ROWS
        for column in GAP_COLUMNS
    ]
    return Cases(label, statement, cases, scope=f"{len(ROWS)} rows")


SUMMARY = Cases(
    "the summaries",
    summary_agrees,
    [
        {"tables": tables, "figure": figure, "stated": stated}
        for tables, figures in SUMMARIES.items()
        for figure, stated in figures.items()
    ],
    scope=f"{len(ROWS)} rows",
)
GAP_FORMULA = r"\mathrm{gap} = 100\, (\mathrm{Obj} - \mathrm{Bval}) / \mathrm{Bval}"
RHO_FORMULA = r"\rho_{l_f} = 10^{-8} \cdot 1.2^k"

CLAIMS = [
    Claim(
        id="tables",
        title="The text agrees with the tables",
        statement="EPalm beats Gurobi on 68 and loses on 9 of the 108 QAPLIB instances with "
        "n ≤ 60, and the score is 5 to 5 on the 14 larger ones. It finds the best value of all 10 "
        "Drezner instances. These counts, those of large gaps, and the largest gaps follow from "
        "the rows.",
        formula=r"|\{\mathrm{rObj} < \mathrm{Obj}_{\mathrm{Gurobi}},\ n \le 60\}| = 68",
        lesson=6,
        checks=[SUMMARY],
        twins=[
            SUMMARY.twin(
                "one more win", cases=[{"tables": "12", "figure": "EPalm better", "stated": "69"}]
            )
        ],
        note="The 8 gaps of EPalm above 2.5% include tai30a, which prints as 2.50 and is 2.50002.",
    ),
    Claim(
        id="tables/gap-sign",
        title="The definition of gap and rgap",
        statement="The gaps in the tables are the best known value less the value found, relative "
        "to the best.",
        formula=r"\mathrm{gap} = 100\, (\mathrm{Bval} - \mathrm{Obj}) / \mathrm{Bval}",
        lesson=6,
        checks=[_each_gap("every gap", partial(gap_agrees, sign=-1))],
        expected=Verdict.FALSE,
        correction="tables/gaps-corrected",
        note="The sign is reversed: for bur26a the formula gives −0.0154%, and the table prints "
        "+0.0154%. Next to it, the term ‖min(X*, 0)‖ of infeas is always 0, as X* is made of "
        "absolute values.",
    ),
    Claim(
        id="tables/gap-values",
        title="The printed gaps",
        statement="With the sign put right, each printed gap follows from the values in its row.",
        formula=GAP_FORMULA,
        lesson=6,
        checks=[_each_gap("every gap", gap_agrees)],
        expected=Verdict.FALSE,
        correction="tables/gaps-corrected",
        note="One of the 396 does not. For dre90, Gurobi's 3922 against the best value 1838 is "
        "113.38%, printed as 113.84%.",
    ),
    Claim(
        id="tables/gaps-corrected",
        title="The gaps, corrected",
        statement="With this sign, and 113.38 for Gurobi on dre90, every gap agrees with its row "
        "to the digits printed. For esc16f, whose values are all 0, the gap is taken to be 0.",
        formula=GAP_FORMULA,
        hypotheses=["The unrounded Obj is printed without decimals, so it is known to within 1."],
        lesson=6,
        checks=[_each_gap("every gap", gap_agrees, printed="113.38")],
    ),
    Claim(
        id="tables/final-rho",
        title="The final penalty parameters",
        statement="Each final ρ is one that Algorithm 5.1 can reach from ρ₁ = 1e-8 with σ = 1.2.",
        formula=RHO_FORMULA,
        lesson=6,
        checks=[_each_row("every row", rho_is_on_the_grid)],
        expected=Verdict.FALSE,
        correction="tables/final-rho-corrected",
        note="Two are not: 1.18e-2 for esc32g and 3.37e-2 for lipa80a. They look like misprints, "
        "the second of 3.73e-2.",
    ),
    Claim(
        id="tables/final-rho-corrected",
        title="The other final penalty parameters",
        statement="In all rows but esc32g and lipa80a, the final ρ is one that the algorithm can "
        "reach.",
        formula=RHO_FORMULA,
        lesson=6,
        checks=[_each_row("other rows", rho_is_on_the_grid, but=("esc32g", "lipa80a"))],
    ),
    Claim(
        id="tables/best-values",
        title="The best known values",
        statement="The column Bval holds the best known value of each instance.",
        formula=r"\mathrm{Bval} = \text{the best known value}",
        lesson=6,
        checks=[_each_row("every row", best_value_is_current)],
        expected=Verdict.FALSE,
        correction="tables/best-values-corrected",
        note="Lower values are known for tai50a (4938796), tai60a (7205962) and tai80a "
        "(13499184). Both solvers' gaps there are a little larger than printed, and their "
        "comparison is unchanged.",
    ),
    Claim(
        id="tables/best-values-corrected",
        title="The other best known values",
        statement="In all rows but tai50a, tai60a and tai80a, Bval is the best known value in our "
        "catalogue.",
        formula=r"\mathrm{Bval} = \text{the best known value}",
        lesson=6,
        checks=[_each_row("other rows", best_value_is_current, but=("tai50a", "tai60a", "tai80a"))],
    ),
    Claim(
        id="tables/rprsm",
        title="The comparison with rPRSM",
        statement="On 84 instances, EPalm's upper bound is better than that of rPRSM 53 times, and "
        "worse 3 times.",
        formula=r"|\{\mathrm{rObj} < \mathrm{Obj}_{\mathrm{rPRSM}}\}| = 53",
        lesson=6,
        expected=Verdict.NOT_CHECKABLE,
        note="The values of rPRSM are in another paper's tables, which this project does not have.",
    ),
]
