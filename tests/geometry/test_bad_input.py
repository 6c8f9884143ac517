import pickle

import numpy as np
import pytest

from qaptheory import InputError, Instance, geometry, lift
from qaptheory.geometry import (
    TLK,
    Birkhoff,
    Delta0,
    Gamma,
    Interval,
    K,
    PenaltyProblem,
    T,
    exact_penalty_threshold,
    factor_penalty,
    penalty,
    rank_at_most,
    sample_in,
    sample_near,
)
from qaptheory.geometry.base import MatrixSet

I4, VERTEX = np.eye(4), lift([0, 1])
SETS = [each for each in vars(geometry).values() if isinstance(each, MatrixSet)]


@pytest.mark.parametrize("region", SETS, ids=str)
@pytest.mark.parametrize(
    ("Y", "cause"),
    [
        (np.ones((4, 3)), "square"),
        (np.ones(4), "shape"),
        (np.empty((0, 0)), "non-empty"),
        ([[1, 2], [3]], "matrix"),
        (I4 * np.nan, "finite"),
        (I4 * 1e200, "at most"),
        (I4 * 1j, "real"),
        ("Y", "real"),
        (None, "shape"),
    ],
)
def test_every_set_names_what_is_wrong_with_a_matrix(region, Y, cause):
    for method in (region.distance, region.project, region.contains):
        with pytest.raises(InputError, match=cause):
            method(Y)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: K.distance(np.triu(I4 + 1)), "symmetric"),
        (lambda: TLK.distance(np.eye(5)), "square n"),
        (lambda: Gamma.distance([[1]]), "n >= 2"),
        (lambda: K.distance(I4, accuracy=0), "accuracy"),
        (lambda: K.distance(I4, accuracy="fine"), "accuracy"),
        (lambda: K.contains(I4, tolerance=-1), "tolerance"),
        (lambda: rank_at_most(1.5), "whole"),
        (lambda: rank_at_most(-1), "at least 0"),
        (lambda: penalty(I4, "nuclear"), "norm"),
        (lambda: factor_penalty(np.ones(4)), "V must"),
        (lambda: PenaltyProblem(I4, -1), "rho"),
        (lambda: PenaltyProblem(I4, np.nan), "rho"),
        (lambda: PenaltyProblem(I4, 1, base=K), "not K"),
        (lambda: PenaltyProblem(I4, 1, base="Delta0"), "not a str"),
        (lambda: PenaltyProblem(I4, 1, gradient=np.sin), "gradient"),
        (lambda: PenaltyProblem(I4, 1).value(np.eye(9)), "shape"),
        (lambda: PenaltyProblem(np.sum, 1).gradient(I4), "gradient must be given"),
        (lambda: exact_penalty_threshold(I4), "Instance"),
        (lambda: exact_penalty_threshold(Instance(I4, I4, fixed={0: 1})), "fixed or forbidden"),
        (lambda: exact_penalty_threshold(Instance(I4, I4), norm="max"), "norm"),
        (lambda: exact_penalty_threshold(Instance(I4, I4), method="best"), "'entries' or 'dual'"),
        (
            lambda: exact_penalty_threshold(Instance(I4, I4), method="dual", base=geometry.TLK),
            "Delta0",
        ),
        (
            lambda: exact_penalty_threshold(Instance(I4, I4), method="dual", time_limit=-1),
            "time limit",
        ),
        (lambda: exact_penalty_threshold(Instance(I4, I4), time_limit=1), "for method 'dual'"),
        (lambda: sample_in("T", 3, 0), "sets"),
        (lambda: sample_in(T, 1, 0), "at least 2"),
        (lambda: sample_in(T, 2, None), "rng"),
        (lambda: sample_near(I4, 0.1, 0), "point of Gamma"),
        (lambda: sample_near(np.outer([1, 0, 1, 0], [1, 0, 1, 0]), 0.1, 0), "point of Gamma"),
        (lambda: sample_near(VERTEX, -0.1, 0), "radius"),
        (lambda: sample_near(VERTEX, 0.1, 0, "sideways"), "the kinds are"),
        (lambda: Interval(2, 1), "lower <= upper"),
        (lambda: Interval(-2, -1).sqrt(), "negative"),
    ],
)
def test_bad_arguments_are_named(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


@pytest.mark.parametrize("region", SETS, ids=str)
@pytest.mark.parametrize("scale", [0, 1e-200, 1e-30, 1e8, 1e60])
def test_extreme_scales_give_sound_brackets(region, scale, symmetric):
    Y = scale * symmetric(9)
    distance = region.distance(Y, accuracy=0.1)
    assert 0 <= distance.lower <= np.linalg.norm(Y - distance.point) <= distance.upper < np.inf
    assert distance.point in region


@pytest.mark.parametrize("region", SETS, ids=str)
def test_a_result_shares_no_memory_with_the_input_or_with_later_results(region):
    Y = np.eye(2) if region is Birkhoff else VERTEX.copy()
    before = Y.copy()
    region.project(Y)[:] = 7
    assert np.array_equal(Y, before)
    assert region.project(Y.astype(int).tolist()) == pytest.approx(before)


def test_sets_survive_pickling():
    copy = pickle.loads(pickle.dumps(Delta0))
    assert VERTEX in copy
    assert PenaltyProblem(I4, 1, base=copy).base is Delta0
