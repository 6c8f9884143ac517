"""The ledger is complete and consistent. Whether its claims hold is for paper_checks/."""

import re
import runpy
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

from qaptheory import InputError
from qaptheory.claims import pages
from qaptheory.claims.claim import Verdict
from qaptheory.claims.display import LESSONS
from qaptheory.claims.ledger import all_claims, find, run_ledger, select
from qaptheory.claims.plaintext import to_unicode
from qaptheory.claims.probed import Probed as Inequality

ROOT = Path(__file__).resolve().parents[2]
NUMBERED = """lemma-2.2 lemma-3.1 prop-3.2 prop-3.3 prop-3.4 remark-3.5 thm-3.6 remark-3.7 cor-3.8
prop-4.1 thm-4.2 thm-4.3 remark-5.1 prop-5.2 remark-5.3 prop-5.4 thm-3.6/3.10a v-tau"""


def test_every_numbered_statement_is_there_once():
    ids = Counter(claim.id for claim in all_claims())
    assert set(NUMBERED.split()) <= set(ids)
    assert set(ids.values()) == {1}


def test_claims_rest_on_known_claims_without_a_circle():
    graph = {claim.id: claim.rests_on for claim in all_claims()}
    assert set(TopologicalSorter(graph).static_order()) == set(graph)


@pytest.mark.parametrize("claim", all_claims(), ids=str)
def test_a_claim_is_complete(claim):
    labels = [check.label for check in (*claim.checks, *claim.false_twins)]
    assert len(set(labels)) == len(labels)
    assert claim.lesson in LESSONS
    assert bool(claim.checks) == (claim.expected is not Verdict.NOT_CHECKABLE)
    if claim.expected is Verdict.HOLDS:
        probed = {check.label for check in claim.checks if isinstance(check, Inequality)}
        assert probed <= {twin.twin_of for twin in claim.false_twins}, (
            "an inequality has no false twin"
        )
    else:
        assert claim.note
    if claim.expected is Verdict.FALSE:
        assert find(claim.correction).expected is Verdict.HOLDS


def test_paper_checks_run_each_claim_once():
    driven = Counter()
    for path in (ROOT / "paper_checks").glob("test_*.py"):
        for test in runpy.run_path(str(path)).values():
            for mark in getattr(test, "pytestmark", []):
                if mark.name == "parametrize" and mark.args[0] == "claim":
                    driven.update(claim.id for claim in mark.args[1])
    assert driven == Counter(claim.id for claim in all_claims())


@pytest.mark.parametrize("page", pages.PAGES)
def test_the_manual_is_not_stale(page):
    fresh = (ROOT / "docs" / page).read_text(encoding="utf-8") == pages.render(page)
    assert fresh, "run: python -m qaptheory.claims.pages docs"


def test_no_symbol_of_a_formula_is_lost_in_plain_text():
    silent = {"left", "right", "big", "Big", "bigl", "bigr", "Bigl", "Bigr", "quad", "qquad"}
    commands = {
        name for claim in all_claims() for name in re.findall(r"\\([a-zA-Z]+)", claim.formula)
    }
    wrappers = {"mathrm", "text", "operatorname"}
    assert {
        name for name in commands if to_unicode(rf"\{name}{{x}}{{y}}") == "xy"
    } <= silent | wrappers


def test_plain_text_keeps_the_grouping():
    assert to_unicode(r"\frac{a + b}{2k} \le \|V^\top V\|_F^2") == "(a + b)/(2k) ≤ ‖VᵀV‖_F²"
    assert to_unicode(r"S^{k-1} \in \mathcal{R} \cap K") == "S^(k-1) ∈ ℛ ∩ K"


def test_an_id_brings_its_parts_and_no_lookalike():
    assert [claim.id for claim in select("thm-3.6/3.11", "lemma-3.1")] == [
        "lemma-3.1",
        "thm-3.6/3.11",
    ]
    assert len(select("thm-3.6", "thm-3.6/3.10a")) == len(select("thm-3.6")) > 1
    assert [claim.id for claim in select("remark-5.3/c")] == ["remark-5.3/c"]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("thm3.6", "thm-3.6"), ("Theorem 3.6", "thm-3.6"), ("3.8", "cor-3.8"), ("vtau", "v-tau")],
)
def test_a_mistyped_id_suggests_the_nearest(typed, meant):
    with pytest.raises(InputError, match=f"did you mean {meant}"):
        find(typed)


def test_rows_do_not_depend_on_the_workers():
    claims, seen = select("tables", "prop-3.2/3.3"), []
    alone = run_ledger(claims, seed=5, jobs=1)
    shared = run_ledger(claims, seed=5, jobs=2, on_row=seen.append)
    assert [row | {"seconds": 0} for row in alone] == [row | {"seconds": 0} for row in shared]
    assert [row["id"] for row in shared] == [claim.id for claim in claims]
    assert len(seen) == len(claims)
