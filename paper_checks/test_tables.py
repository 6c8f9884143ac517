"""Tables 1-4: their agreement with themselves and with the text."""

import pytest

from qaptheory.claims.comparing import Outcome
from qaptheory.claims.ledger import find, select


@pytest.mark.parametrize("claim", select("tables"), ids=str)
def test_verdict(claim, confirm):
    confirm(claim)


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("tables/gap-values", ["dre90"]),
        ("tables/final-rho", ["esc32g", "lipa80a"]),
        ("tables/best-values", ["tai50a", "tai60a", "tai80a"]),
    ],
)
def test_the_errata_name_just_the_rows_that_are_wrong(name, rows):
    claim = find(name)
    (check,) = claim.checks
    wrong = [case for case in check.cases if check.judge(case).outcome is Outcome.VIOLATED]
    assert [case["instance"] for case in wrong] == rows
    assert all(row in claim.note for row in rows)
