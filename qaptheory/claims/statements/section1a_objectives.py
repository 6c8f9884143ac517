"""Section 1: the ways of writing the objective, (1.1) to (1.7)."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from qaptheory.arrays import Array
from qaptheory.claims.claim import Claim, Verdict
from qaptheory.claims.statements._exact import for_sizes, permutation_matrices, unknowns, vanishes
from qaptheory.claims.statements._legacy import Cases, Finding, Inequality
from qaptheory.geometry import Birkhoff
from qaptheory.problem.lifting import vec

Objective = Callable[[Array, Array, Array, Array], Any]


def printed(A: Array, B: Array, C: Array, X: Array) -> Any:
    """(1.1)."""
    return (X * (A @ X @ B + C)).sum()


def transposed(A: Array, B: Array, C: Array, X: Array) -> Any:
    """(1.1) with B' for B: the usual cost of a QAP."""
    return printed(A, B.T, C, X)


def lifted(A: Array, B: Array, C: Array, X: Array) -> Any:
    """<G, xx'>. A quadratic form does not notice that G is symmetrised."""
    x = vec(X)
    return x @ (np.kron(B, A) + np.diag(vec(C))) @ x


def hadamard(A: Array, B: Array, C: Array, X: Array) -> Any:
    """(1.4)."""
    return (A * ((X * X) @ B @ (X * X).T)).sum() + (C * X).sum()


def agree(first: Objective, second: Objective, n: int, symmetric: str = "") -> bool:
    """On every permutation, for all data; ``symmetric`` names a matrix that is symmetric."""
    data = {name: unknowns(name, n) for name in "ABC"}
    if symmetric:
        data[symmetric] = data[symmetric] + data[symmetric].T
    A, B, C = data.values()
    return all(vanishes(first(A, B, C, X) - second(A, B, C, X)) for X in permutation_matrices(n))


def same_minimisers(other: Objective, A: Array, B: Array) -> Finding:
    """Whether an objective has the minimisers of (1.1), for integer data and C = 0."""
    values = [
        [int(objective(A, B, 0 * A, X)) for X in permutation_matrices(len(A))]
        for objective in (printed, other)
    ]
    first, second = ([value == min(row) for value in row] for row in values)
    return Finding(first == second, f"(1.1) takes the values {values[0]}, this form {values[1]}")


def shift_is_constant(n: int, where: Callable[[Array], Array] = np.asarray) -> bool:
    """X is any matrix whose lines sum to 1, which covers the permutations and their hull."""
    A, B, C, X = (unknowns(name, n) for name in "ABCX")
    X[:, -1] = 1 - X[:, :-1].sum(axis=1)
    X[-1] = 1 - X[:-1].sum(axis=0)
    a, b, c = (where(np.full((n, n), amount)) for amount in unknowns("s", 2).flat[:3])

    def change(X: Array) -> Any:
        return printed(A + a, B + b, C + c, X) - printed(A, B, C, X)

    return vanishes(change(X) - change(np.eye(n, dtype=int)))


def least_squares(A: Array, B: Array, C: Array, X: Array) -> Any:
    """(1.2), less its constant part."""
    return ((A.T @ X + X @ B) ** 2).sum() - (A * A).sum() - (B * B).sum()


def is_least_squares(objective: Objective, n: int) -> bool:
    return agree(least_squares, lambda A, B, C, X: 2 * objective(A, B, 0 * C, X), n)


def relaxation_keeps_its_minimiser(weight: str) -> Finding:
    """For A = B = I and n = 2, (1.3) is min ||X||^2, which only ee'/2 solves."""
    identity, centre = np.eye(2, dtype=int), np.full((2, 2), Fraction(1, 2))
    at_centre, at_vertex = (
        printed(identity, identity, 0 * identity, X) + Fraction(weight) * int(np.count_nonzero(X))
        for X in (centre, identity)
    )
    detail = f"regularised, ee'/2 has the value {at_centre} and a permutation {at_vertex}"
    return Finding(at_centre <= at_vertex, detail)


def l0_sides(A: Array, B: Array, C: Array, X: Array, share: float = 1.0) -> tuple[float, float]:
    n, norm = len(X), np.linalg.norm
    best = min(printed(A, B, C, vertex) for vertex in permutation_matrices(n))
    weight = n * norm(A, 2) * norm(B, 2) + math.sqrt(n) * norm(C)
    return best - printed(A, B, C, X), share * weight * (np.count_nonzero(X) - n)


def _data_and_mixture(rng: Generator, n: int, radius: float) -> dict[str, Array]:
    A, B, C = rng.standard_normal((3, n, n))
    weights = rng.dirichlet(np.ones(rng.integers(2, 4)))
    X = np.tensordot(weights, [np.eye(n)[rng.permutation(n)] for _ in weights], axes=1)
    return {"A": A, "B": B, "C": radius * C, "X": X}


def _counterexample(other: Objective) -> Cases:
    one_arc = np.array([[0, 1], [0, 0]])
    cases = [{"A": one_arc, "B": one_arc}]
    return Cases("same minimisers", partial(same_minimisers, other), cases, scope="n = 2")


def _corrections(other: Objective) -> list[Cases]:
    statements = {
        "with B transposed": partial(agree, transposed, other),
        "for symmetric A": partial(agree, printed, other, symmetric="A"),
        "for symmetric B": partial(agree, printed, other, symmetric="B"),
    }
    return [for_sizes(label, each, 3, "all data") for label, each in statements.items()]


SHIFT = for_sizes("constant change", shift_is_constant, 3, "all data")
LEAST_SQUARES = for_sizes(
    "same up to a constant",
    partial(is_least_squares, printed),
    4,
    "all data",
)
L0_BOUND = Inequality(
    "enough weight",
    l0_sides,
    {"mixture": _data_and_mixture},
    sizes=(2, 3, 4),
    radii=(1, 1e-2),
    hypothesis=lambda A, B, C, X: X.min() >= 0 and X in Birkhoff,
)
ONE_ARC = (
    "Take n = 2, C = 0 and A = B = [[0, 1], [0, 0]]. On the identity and the swap, (1.1) gives 0 "
    "and 1, and this form gives 1 and 0."
)

CLAIMS = [
    Claim(
        id="shift-invariance",
        title="The data may be taken nonnegative",
        statement="Adding one number to every entry of A, of B or of C changes the objective by "
        "the same amount on all permutations, so the minimisers stay.",
        formula=r"\langle X, (A + a ee^\top) X (B + b ee^\top) + C + c ee^\top \rangle"
        r" - \langle X, AXB + C \rangle = \text{constant}",
        hypotheses=["The rows and columns of X sum to 1."],
        lesson=2,
        checks=[SHIFT],
        twins=[
            SHIFT.twin("one triangle shifted", statement=partial(shift_is_constant, where=np.tril))
        ],
    ),
    Claim(
        id="eq-1.2",
        title="The least-squares form",
        statement="With C = 0, minimising ‖AᵀX + XB‖² over permutations is problem (1.1): the two "
        "objectives differ by a factor of 2 and a constant.",
        formula=r"\|A^\top X + XB\|_F^2 = \|A\|_F^2 + \|B\|_F^2 + 2 \langle X, AXB \rangle",
        hypotheses=["X is a permutation matrix."],
        lesson=2,
        checks=[LEAST_SQUARES],
        twins=[LEAST_SQUARES.twin("B transposed", statement=partial(is_least_squares, transposed))],
    ),
    Claim(
        id="l0-regularisation",
        title="The solutions of the L0 regularisation",
        statement="Adding a multiple of the number of nonzeros to the doubly stochastic "
        "relaxation (1.3) gives a problem with the solutions of (1.3).",
        formula=r"\arg\min_{X \in \mathcal{D}} [f(X) + \sigma \|X\|_0]"
        r" = \arg\min_{X \in \mathcal{D}} f(X)",
        hypotheses=["f is the objective of (1.1), and σ is large."],
        lesson=2,
        checks=[
            Cases("A = B = I", relaxation_keeps_its_minimiser, [{"weight": "1"}], scope="n = 2")
        ],
        expected=Verdict.FALSE,
        correction="l0-regularisation/corrected",
        note="Take n = 2, A = B = I and C = 0. Only eeᵀ/2 solves (1.3), with value 1 against a "
        "permutation's 2. It has two more nonzeros, so it loses for every σ > 1/2. The reference "
        "should be to (1.1). Nothing later uses the sentence.",
    ),
    Claim(
        id="l0-regularisation/corrected",
        title="Counting nonzeros gives the solutions of (1.1)",
        statement="For σ above n‖A‖‖B‖ + √n ‖C‖_F, the regularised relaxation has the solutions "
        "of (1.1): no other doubly stochastic X gains as much as its extra nonzeros cost.",
        formula=r"\min_{\mathcal{P}} f - f(X) \le (n \|A\| \|B\| + \sqrt{n} \|C\|_F) (\|X\|_0 - n)",
        hypotheses=["X is doubly stochastic."],
        rests_on=["permutation-sets"],
        lesson=2,
        checks=[L0_BOUND],
        twins=[L0_BOUND.twin("no regularisation", sides=partial(l0_sides, share=0.0))],
    ),
    Claim(
        id="eq-1.4",
        title="The Hadamard form",
        statement="Problem (1.4), over nonnegative orthogonal matrices, is problem (1.1).",
        formula=r"\langle A, (X \circ X) B (X \circ X)^\top \rangle = \langle X, AXB \rangle",
        hypotheses=["X is a permutation matrix."],
        lesson=2,
        checks=[_counterexample(hadamard)],
        expected=Verdict.FALSE,
        correction="eq-1.4/corrected",
        note=f"{ONE_ARC} A transpose is missing in (1.1).",
    ),
    Claim(
        id="eq-1.4/corrected",
        title="The Hadamard form, with B transposed",
        statement="Problem (1.4) is (1.1) with Bᵀ in place of B. If A or B is symmetric, it is "
        "(1.1) as printed.",
        formula=r"\langle A, (X \circ X) B (X \circ X)^\top \rangle = \langle X, AXB^\top \rangle",
        hypotheses=["X is a permutation matrix."],
        rests_on=["permutation-sets"],
        lesson=2,
        checks=_corrections(hadamard),
    ),
    Claim(
        id="eq-1.5",
        title="The completely positive reformulation",
        statement="The QAP is a linear program over the completely positive matrices that satisfy "
        "the equations of Δ₀.",
        formula=r"\min_{Y \in \Gamma} \langle G, Y \rangle"
        r" = \min_{Y \in \Delta_0 \cap \mathcal{C}^*} \langle G, Y \rangle",
        lesson=2,
        expected=Verdict.NOT_CHECKABLE,
        note="The paper cites this from Povh and Rendl and does not use it. Membership of the "
        "completely positive cone is NP-hard, so we have no way to search its feasible set.",
    ),
    Claim(
        id="eq-1.7",
        title="The lifted objective",
        statement="With G = sym(B ⊗ A) + Diag(vec C), the linear objective of (1.5) to (1.8), of "
        "(1.11) and of the model given to Gurobi is that of (1.1).",
        formula=r"\langle G, \mathrm{vec}(X) \mathrm{vec}(X)^\top \rangle"
        r" = \langle X, AXB + C \rangle",
        hypotheses=["X is a permutation matrix, and vec stacks columns."],
        lesson=2,
        checks=[_counterexample(lifted)],
        expected=Verdict.FALSE,
        correction="eq-1.7/corrected",
        note=f"{ONE_ARC} The slip is in (1.1): G gives the usual cost of a QAP, which is the one "
        "that QAPLIB uses, so the theorems and the experiments are untouched.",
    ),
    Claim(
        id="eq-1.7/corrected",
        title="The lifted objective, with B transposed",
        statement="G represents (1.1) with Bᵀ in place of B. If A or B is symmetric, it represents "
        "(1.1) as printed.",
        formula=r"\langle G, \mathrm{vec}(X) \mathrm{vec}(X)^\top \rangle"
        r" = \langle X, AXB^\top + C \rangle",
        hypotheses=["X is a permutation matrix, and vec stacks columns."],
        lesson=2,
        checks=_corrections(lifted),
    ),
]
