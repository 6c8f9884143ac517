"""What the text says of the tables: its counts of wins and losses, and its largest gaps."""

from collections.abc import Callable
from fractions import Fraction

from qaptheory.claims.language import Cases, Claim, Finding, Twin, Verdict
from qaptheory.paper.tables.rows import EPALM, GUROBI, ROWS, Row, gap, unless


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


def _agrees(tables: str, figure: str, stated: str) -> Finding:
    found = FIGURES[figure]([row for row in ROWS.values() if row["table"] in tables])
    return unless(found == Fraction(stated), f"{figure}: {float(found):g}, not {stated}")


STATED = [
    {"tables": tables, "figure": figure, "stated": stated}
    for tables, figures in SUMMARIES.items()
    for figure, stated in figures.items()
]
ONE_MORE = Twin(cases=[{"tables": "12", "figure": "EPalm better", "stated": "69"}])

TABLES = Claim.printed(
    "tables",
    "The text agrees with the tables",
    "EPalm beats Gurobi on 68 and loses on 9 of the 108 QAPLIB instances with n ≤ 60, and the "
    "score is 5 to 5 on the 14 larger ones. It finds the best value of all 10 Drezner instances. "
    "These counts, those of large gaps, and the largest gaps follow from the rows.",
    Cases(
        "the summaries", _agrees, cases=STATED, twins={"one more win": ONE_MORE}, scope="132 rows"
    ),
    describes=r"|\{\text{rows with } n \le 60 \text{ where EPalm is better}\}| = 68",
    note="The 8 gaps of EPalm above 2.5% include tai30a, which prints as 2.50 and is 2.50002.",
)

RPRSM = Claim.printed(
    "tables/rprsm",
    "The comparison with rPRSM",
    "On 84 instances, EPalm's upper bound is better than that of rPRSM 53 times, and worse "
    "3 times.",
    describes=r"|\{\text{rows where EPalm is better than rPRSM}\}| = 53",
    expected=Verdict.NOT_CHECKABLE,
    note="The values of rPRSM are in another paper's tables, which this project does not have. "
    "The manual's Results page compares with a rerun of rPRSM on the smaller instances.",
)
