"""The engine can fail: it refutes what is false, and does not pass what it could not decide."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

from qaptheory.claims.claim import Claim, Verdict
from qaptheory.claims.comparing import Outcome, compare_at_most, compare_equal
from qaptheory.claims.statements._legacy import Cases, Evidence, Finding, Identity, Inequality
from qaptheory.claims.verdicts import examine
from qaptheory.geometry import Interval


def norms(share):
    """|x|_1 <= sqrt(len x) |x|_2, which is sharp only where all entries have one size."""
    return lambda x: (np.abs(x).sum(), share * len(x) ** 0.5 * np.linalg.norm(x))


GAUSSIAN = {"gaussian": lambda rng, n, radius: radius * rng.standard_normal(n * n)}
TRUE = Inequality("norms", norms(1.0), GAUSSIAN, sizes=(2, 3))
FALSE = TRUE.twin("too small", sides=norms(0.9))


def claim(*checks, **more):
    return Claim("toy", "A toy", "A statement.", checks, lesson=1, **more)


@pytest.mark.parametrize(
    ("left", "right", "outcome"),
    [
        (1.0, 2.0, Outcome.HOLDS),
        (1.0, 1.0, Outcome.HOLDS),
        (-1.0, 0.0, Outcome.HOLDS),
        (1 + 1e-8, 1.0, Outcome.VIOLATED),
        (1e-7, 0.0, Outcome.VIOLATED),
        (Interval(1, 2), Interval(2, 3), Outcome.HOLDS),
        (Interval(1, 2.1), Interval(2, 3), Outcome.UNDECIDED),
        (Interval(2.9, 4), Interval(2, 3), Outcome.UNDECIDED),
        (Interval(3.1, 4), Interval(2, 3), Outcome.VIOLATED),
        (0.0, 0.0, Outcome.UNDECIDED),
        (5e-12, 1e-13, Outcome.UNDECIDED),
        (math.nan, 1.0, Outcome.UNDECIDED),
        (1.0, math.inf, Outcome.UNDECIDED),
    ],
)
def test_an_inequality_at_one_point(left, right, outcome):
    assert compare_at_most(None, left, right, noise=1e-12).outcome is outcome


def test_the_ratio_is_the_least_that_the_intervals_allow():
    assert compare_at_most(None, Interval(1, 2), Interval(2, 4), 1e-12).ratio == pytest.approx(0.25)


@pytest.mark.parametrize(
    ("left", "right", "outcome"),
    [
        (1.0, 1 + 1e-13, Outcome.HOLDS),
        (1.0, 1 + 1e-9, Outcome.VIOLATED),
        (1 + 1e-9, 1.0, Outcome.VIOLATED),
        (Interval(0.9, 1.1), 1.0, Outcome.UNDECIDED),
        (np.eye(2), np.eye(2), Outcome.HOLDS),
        (np.eye(2), np.ones((2, 2)), Outcome.VIOLATED),
        (np.full(2, np.nan), np.ones(2), Outcome.UNDECIDED),
    ],
)
def test_an_identity_at_one_point(left, right, outcome):
    assert compare_equal(None, left, right, noise=1e-12).outcome is outcome


def test_a_true_claim_holds_and_the_search_nears_its_sharp_constant():
    row = examine(claim(TRUE, twins=[FALSE]))
    assert (row["verdict"], row["evidence"], row["as_expected"]) == ("holds", "numerical", True)
    assert 0.98 < row["worst_ratio"] <= 1
    assert row["probes"]["decided"] == row["probes"]["drawn"] > 300
    assert json.loads(json.dumps(row, allow_nan=False)) == row


@pytest.mark.parametrize("seed", range(5))
def test_the_search_refutes_what_ten_times_as_many_samples_pass(seed):
    check = Inequality("norms", norms(0.97), GAUSSIAN, sizes=(5,), radii=(1.0,), effort=2)
    rng = np.random.default_rng(seed)
    samples = (check.judge(rng.standard_normal(25)) for _ in range(8000))
    assert all(probe.outcome is Outcome.HOLDS for probe in samples)
    result = check.run(rng)
    assert result.outcome is Outcome.VIOLATED
    assert check.judge(result.worst.point).outcome is Outcome.VIOLATED


def test_a_false_claim_is_refuted_and_that_is_unexpected():
    row = examine(claim(TRUE, FALSE))
    assert (row["verdict"], row["as_expected"]) == ("false as printed", False)
    assert row["worst_ratio"] > 1
    assert row["witness"]["check"] == "too small"


@pytest.mark.parametrize("checks", [[TRUE], [FALSE, TRUE]])
def test_an_erratum_fails_when_a_counterexample_stops_refuting(checks):
    assert examine(claim(FALSE, expected=Verdict.FALSE))["as_expected"]
    assert not examine(claim(*checks, expected=Verdict.FALSE))["as_expected"]


def test_a_twin_that_survives_takes_the_pass_away():
    row = examine(claim(TRUE, twins=[FALSE, TRUE.twin("still true", sides=norms(1.1))]))
    assert (row["verdict"], row["as_expected"]) == ("undecided", False)
    assert "still true" in row["problems"][0]


@pytest.mark.parametrize(
    "change",
    [
        {"hypothesis": lambda x: False},
        {"hypothesis": lambda x: len(x) == 4},
        {"sides": lambda x: (Interval(0, 2), Interval(1, 3))},
        {"sides": lambda x: (Interval(0, 0.5 if x[0] > 0 and x[1] > 0 else 2), 1.0)},
        {"sides": lambda x: (0.0, 0.0)},
        {"sides": lambda x: (math.nan, 1.0)},
    ],
    ids=["never admissible", "one size left out", "wide", "mostly wide", "vacuous", "NaN"],
)
def test_too_few_decided_probes_are_no_pass(change):
    row = examine(claim(replace(TRUE, **change)))
    assert (row["verdict"], row["as_expected"]) == ("undecided", False)
    assert "too few decided" in row["problems"][0]


def test_points_outside_the_hypotheses_are_counted_and_not_judged():
    check = Inequality("sign", lambda x: (-x[0], 0.0), GAUSSIAN, hypothesis=lambda x: x[0] > 0)
    counts = examine(claim(check))["probes"]
    assert counts["violated"] == 0
    assert 0 < counts["admissible"] < counts["drawn"]


def test_accuracy_is_raised_only_while_a_probe_is_undecided():
    asked = []

    def sides(x, accuracy):
        asked.append(accuracy)
        return Interval.around(1.0, accuracy), 1.5

    row = examine(claim(replace(TRUE, sides=sides, accuracies=(1, 0.1, 1e-6))))
    assert row["verdict"] == "holds"
    assert asked.count(1e-6) == 1
    assert row["worst_ratio"] == pytest.approx(1 / 1.5, rel=1e-5)


def test_an_identity_fails_from_either_side():
    for share in (0.999, 1.001):
        check = Identity("same", lambda x, share=share: (x @ x, share * (x @ x)), GAUSSIAN)
        assert examine(claim(check))["verdict"] == "false as printed"


@pytest.mark.parametrize(
    ("answers", "verdict"),
    [
        ([True, True], "holds"),
        ([True, False], "false as printed"),
        ([True, True, None], "undecided"),
        ([], "undecided"),
    ],
)
def test_every_case_must_be_decided(answers, verdict):
    check = Cases("cases", lambda answer: Finding(answer), [{"answer": each} for each in answers])
    assert examine(claim(check))["verdict"] == verdict


def test_evidence_is_no_stronger_than_its_weakest_part():
    exact = Cases("one case", lambda n: n > 0, [{"n": 1}])
    assert claim(exact).evidence is Evidence.EXACT
    assert claim(exact, TRUE).evidence is Evidence.NUMERICAL
    assert claim(exact, conjecture=True).evidence is Evidence.CONJECTURE


def test_a_claim_without_checks_never_holds():
    assert not examine(claim())["as_expected"]
    assert examine(claim(expected=Verdict.NOT_CHECKABLE))["as_expected"]


def test_the_seed_fixes_the_probes_and_thorough_multiplies_them():
    first, again, other = (examine(claim(TRUE), seed) for seed in (3, 3, 4))
    assert first["witness"] == again["witness"] != other["witness"]
    assert examine(claim(TRUE), thorough=True)["probes"]["drawn"] > 9 * first["probes"]["drawn"]
