"""The example that ends section 4: factorising turns a Lipschitz bound into a square root.

Everything is symbolic. With tau = 1/(1 + s) and s >= 0, SymPy can decide signs on all of (0, 1].
"""

from typing import Any, NamedTuple

import numpy as np

from qaptheory.arrays import Array
from qaptheory.claims.claim import Claim, Verdict
from qaptheory.claims.statements import _equations as equations
from qaptheory.claims.statements._exact import permutation_matrices, rational, vanishes
from qaptheory.claims.statements._legacy import Cases, Finding
from qaptheory.problem.lifting import vec


class Measures(NamedTuple):
    feasible: bool
    penalty: Any
    squared_distance: Any
    """To E(0), whose points are wx' for a unit w and a permutation x."""
    squared_step: Any
    """To V-bar."""


def factor(tau: Any) -> Array:
    import sympy

    large, small = sympy.sqrt(sympy.factor(1 - tau / 2)), sympy.sqrt(sympy.factor(tau / 2))
    return np.array([[large, 0, 0, large], [0, small, small, 0]])


def _larger(first: Any, second: Any) -> Any:
    import sympy

    difference = sympy.factor(first - second)
    if not (difference.is_nonnegative or difference.is_nonpositive):
        raise ArithmeticError(f"the sign of {difference} is not fixed")
    return first if difference.is_nonnegative else second


def measure(tau: Any) -> Measures:
    import sympy

    V = factor(tau)
    Y, size = V.T @ V, sympy.cancel((V * V).sum())
    system = equations.of_Delta0(2) + equations.of_L(2)
    feasible = all(sympy.cancel((M * Y).sum() - value) == 0 for M, value in system)
    eigenvalues = sympy.Matrix(V @ V.T).eigenvals(multiple=True)
    reach = _larger(*(((V @ vec(X)) ** 2).sum() for X in permutation_matrices(2)))
    return Measures(
        feasible=feasible and all(entry >= 0 for entry in Y.flat),
        penalty=sympy.cancel(size - _larger(*eigenvalues)),
        squared_distance=size + 2 - 2 * sympy.sqrt(sympy.factor(reach)),
        squared_step=((V - factor(sympy.Integer(0))) ** 2).sum(),
    )


def _is_zero(expression: Any) -> bool:
    import sympy

    return vanishes(expression) or sympy.simplify(expression) == 0


def _as_printed(tau: Any) -> Finding:
    found = measure(tau)
    same = _is_zero(found.penalty - tau) and _is_zero(found.squared_distance - found.squared_step)
    return Finding(found.feasible and same, f"the penalty is {found.penalty}")


def holds_at(tau: str) -> Finding:
    return _as_printed(rational(tau))


def _up_to_one() -> tuple[Any, Any]:
    """A symbol s >= 0, and the tau in (0, 1] that it stands for."""
    import sympy

    s = sympy.Symbol("s", nonnegative=True)
    return s, 1 / (1 + s)


def holds_on(side: str) -> bool:
    """As printed up to tau = 1. Beyond, V_tau mirrors V_(2 - tau)."""
    _, tau = _up_to_one()
    if side == "below 1":
        return bool(_as_printed(tau).holds)
    found, mirrored = measure(2 - tau), measure(tau)
    same_distance = _is_zero(found.squared_distance - mirrored.squared_distance)
    return found.feasible and _is_zero(found.penalty - tau) and same_distance


def has_order(exponent: str) -> Finding:
    import sympy

    s, tau = _up_to_one()
    found = measure(tau)
    squared = found.squared_distance / found.penalty ** (2 * rational(exponent))
    limit = sympy.sqrt(sympy.limit(squared, s, sympy.oo))
    return Finding(found.feasible and limit == 1, f"distance / tau^({exponent}) tends to {limit}")


ORDER = Cases("square root", has_order, [{"exponent": "1/2"}], scope="n = 2, m = 2")
EXAMPLE = (
    "V_τ has the rows √(1 − τ/2)·(1, 0, 0, 1) and √(τ/2)·(0, 1, 1, 0), and V̄ is V_τ at τ = 0.",
    "𝓔(τ) is the set of factors V with VᵀV in Ξ whose spectral penalty is τ.",
)
FORMULA = (
    r"V_\tau \in \mathcal{E}(\tau), \quad \mathrm{dist}(V_\tau, \mathcal{E}(0))"
    r" = \|V_\tau - \bar{V}\|_F"
)

CLAIMS = [
    Claim(
        id="v-tau",
        title="The factorised constraint is not calm",
        statement="A factor with penalty τ can be √τ away from every feasible factor, so no "
        "Lipschitz error bound holds for V, although one holds for VᵀV.",
        formula=r"\lim_{\tau \to 0} \mathrm{dist}(V_\tau, \mathcal{E}(0)) / \sqrt{\tau} = 1",
        hypotheses=EXAMPLE,
        rests_on=["lemma-3.1", "v-tau/range-corrected"],
        lesson=4,
        checks=[ORDER],
        twins=[ORDER.twin("linear", cases=[{"exponent": "1"}])],
        note="The paper writes O(√τ), an upper bound. Its conclusion needs the lower bound, which "
        "the limit gives.",
    ),
    Claim(
        id="v-tau/range",
        title="The example on 0 < τ < 2",
        statement="For every τ between 0 and 2, V_τ has penalty τ, and V̄ is the nearest feasible "
        "factor.",
        formula=FORMULA,
        hypotheses=[*EXAMPLE, "0 < τ < 2."],
        lesson=4,
        checks=[Cases("tau = 3/2", holds_at, [{"tau": "3/2"}], scope="n = 2, m = 2")],
        expected=Verdict.FALSE,
        correction="v-tau/range-corrected",
        note="The eigenvalues of V_τᵀV_τ are 2 − τ and τ, and past τ = 1 the second is the larger. "
        "At τ = 3/2 the penalty is 1/2. Only small τ matters for the conclusion.",
    ),
    Claim(
        id="v-tau/range-corrected",
        title="The example on 0 < τ ≤ 1",
        statement="Up to τ = 1, V_τ has penalty τ, and V̄ is the nearest feasible factor. Past 1, "
        "the penalty and the distance are those of 2 − τ.",
        formula=FORMULA,
        hypotheses=[*EXAMPLE, "0 < τ ≤ 1."],
        lesson=4,
        checks=[
            Cases(
                "all tau",
                holds_on,
                [{"side": "below 1"}, {"side": "above 1"}],
                scope="n = 2, m = 2, all τ",
            )
        ],
    ),
]
