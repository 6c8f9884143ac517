"""Section 5.1: the reduced augmented Lagrangian, its gradient, and Remark 5.3(a) and (b)."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.random import Generator

from qaptheory.arrays import Array
from qaptheory.claims.claim import Claim
from qaptheory.claims.statements import _equations as equations
from qaptheory.claims.statements._lagrangian import State, draw_state, of_state
from qaptheory.claims.statements._legacy import Identity, Inequality
from qaptheory.claims.statements._sampling import ANYWHERE, gaussian
from qaptheory.geometry import CalY
from qaptheory.geometry.base import frobenius
from qaptheory.problem.lifting import side

STATES = {"state": draw_state}
# A central difference with this step is off by about 1e-6, also across a kink of the gradient.
STEP, DIFFERENCE_NOISE = 1e-7, 1e-4
# The solver's tolerance holds for each of up to 625 entries, so their sum is less accurate.
PROGRAM_OPTIONS, PROGRAM_NOISE = {"dual_feasibility_tolerance": 1e-10}, 1e-6


def value_at_minimiser(state: State, of_shift: int = 0) -> tuple[float, float]:
    shift = of_shift * frobenius(state.S) ** 2 / (2 * state.beta)
    return state.reduced() + shift, state.full(state.next_Y)


def growth_from_minimiser(state: State, Y: Array, share: float = 1.0) -> tuple[float, float]:
    """L is beta-strongly convex in Y, so it grows at least this fast away from its minimiser."""
    growth = state.beta / 2 * frobenius(Y - state.next_Y) ** 2
    return share * growth, state.full(Y) - state.reduced()


def _with_rival(inactive_only: bool, rng: Generator, n: int, radius: float) -> dict[str, Any]:
    point = draw_state(rng, n, 0.3)
    best, move = State(**point).next_Y, radius * gaussian(rng, n)
    return point | {"Y": CalY.project(best + (move * best if inactive_only else move))}


def slope(state: State, direction: Array, updated: bool = True) -> tuple[float, float]:
    ahead, behind = (replace(state, V=state.V + h * direction).reduced() for h in (STEP, -STEP))
    multipliers = state.next_multipliers if updated else (state.S, state.lam)
    gradient = state.stationarity(*multipliers)
    return (ahead - behind) / (2 * STEP), float(np.vdot(gradient, direction))


def _with_direction(rng: Generator, n: int, radius: float) -> dict[str, Any]:
    point = draw_state(rng, n, radius)
    direction = rng.standard_normal(point["V"].shape)
    return point | {"direction": direction / np.linalg.norm(direction)}


def quartic_growth(state: State, power: int = 2) -> tuple[float, float]:
    """Points of calligraphic Y have trace n, so dist(Z, calY) >= |tr Z - n| / n."""
    p, size = len(state.G), state.gram.trace()
    growth = state.beta / (2 * p) * abs(size + state.S.trace() / state.beta - side(p)) ** power
    quadratic = (np.linalg.norm(state.G, 2) + abs(state.lam)) * size
    constant = abs(state.lam) + frobenius(state.S) ** 2 / (2 * state.beta)
    return growth, state.reduced() + quadratic + constant


def _with_even_columns(rng: Generator, n: int, radius: float) -> dict[str, Any]:
    """V'V is near a multiple of I, the direction in which the distance grows most slowly."""
    V = radius * (np.eye(n * n) + gaussian(rng, n) / 10)
    return draw_state(rng, n, radius) | {"V": V}


@cache
def _program(n: int) -> tuple[Array, Array]:
    system = equations.of_CalY(n)
    return np.array([M.ravel() for M, _ in system]), np.array([value for _, value in system])


def optimality_gap(Y: Array, formula: Callable[[Array], Array] = CalY.project) -> tuple[float, int]:
    """P is the projection if it is feasible and maximises <Y - P, .> over the set.

    The maximum is a linear program on the printed equations, which knows nothing of the formula.
    """
    from scipy.optimize import linprog

    P, (rows, values) = formula(Y), _program(side(len(Y)))
    normal = (Y - P).ravel() / max(frobenius(Y - P), 1e-6)
    # A local maximum of a linear function is global, so a cap on the entries loses nothing.
    bounds = 0, np.abs(P).max() + 1
    program = linprog(-normal, A_eq=rows, b_eq=values, bounds=bounds, options=PROGRAM_OPTIONS)
    violation = np.abs(rows @ P.ravel() - values).max() - min(P.min(), 0.0)
    return abs(program.fun + normal @ P.ravel()) + violation, 0


def _with_absolute_values(Y: Array) -> Array:
    return CalY.project(np.abs(Y))


VALUE = Identity("value", of_state(value_at_minimiser), STATES, radii=(1, 1e-1, 1e-4), noise=1e-11)
MINIMUM = Inequality(
    "minimum",
    of_state(growth_from_minimiser),
    {"any Y": partial(_with_rival, False), "Y on the same face": partial(_with_rival, True)},
    radii=(1, 1e-1, 1e-2),
    hypothesis=lambda Y, **state: CalY.contains(Y, tolerance=1e-13),
    noise=1e-11,
)
GRADIENT = Identity(
    "directional derivative",
    of_state(slope),
    {"state": _with_direction},
    radii=(0.5, 1e-1, 1e-4),
    noise=DIFFERENCE_NOISE,
)
COERCIVE = Inequality(
    "quartic growth",
    of_state(quartic_growth),
    STATES | {"even columns": _with_even_columns},
    radii=(1, 1e1, 1e2, 1e3),
    noise=1e-9,
)
PROJECTION = Identity(
    "optimality", optimality_gap, ANYWHERE, radii=(10, 1, 1e-2), noise=PROGRAM_NOISE, effort=0.6
)

STEP_DATA = "G and S are symmetric, ρ ≥ 0 and β > 0."

CLAIMS = [
    Claim(
        id="reduced-lagrangian",
        title="Minimising the augmented Lagrangian over Y",
        statement="The minimum over Y is taken at a projection onto 𝒴, and has a closed form. "
        "Here h(V) stands for the terms of the augmented Lagrangian that do not contain Y.",
        formula=r"\mathcal{L}(V) = h(V) - \frac{\|S\|_F^2}{2 \beta}"
        r" + \frac{\beta}{2}\, \mathrm{dist}(V^\top V + S / \beta, \mathcal{Y})^2",
        hypotheses=[STEP_DATA],
        rests_on=["eq-5.1"],
        lesson=6,
        checks=[VALUE, MINIMUM],
        twins=[
            VALUE.twin("shift dropped", sides=of_state(partial(value_at_minimiser, of_shift=1))),
            MINIMUM.twin("105% growth", sides=of_state(partial(growth_from_minimiser, share=1.05))),
        ],
    ),
    Claim(
        id="reduced-lagrangian/gradient",
        title="Its gradient",
        statement="The gradient is the matrix of the stationarity test (5.2b), at the multipliers "
        "S⁺ and λ⁺ that step 3 of Algorithm A gives. We compare it with central differences.",
        formula=r"\nabla \mathcal{L}(V) = 2 V [G + \rho I - \rho V^\top V / \|V^\top V\|_F"
        r" + \lambda^+ E + S^+]",
        hypotheses=[STEP_DATA, "V is not 0."],
        rests_on=["reduced-lagrangian"],
        lesson=6,
        checks=[GRADIENT],
        twins=[GRADIENT.twin("old multipliers", sides=of_state(partial(slope, updated=False)))],
    ),
    Claim(
        id="remark-5.3",
        title="Part (a): the subproblem has a minimiser",
        statement="The reduced augmented Lagrangian is coercive, so Algorithm A is well defined. "
        "We probe a lower bound that grows like ‖V‖⁴.",
        formula=r"\frac{\beta}{2p} (\|V\|_F^2 + \mathrm{tr}(S) / \beta - n)^2 \le \mathcal{L}(V)"
        r" + (\|G\| + |\lambda|) \|V\|_F^2 + |\lambda| + \frac{\|S\|_F^2}{2 \beta}",
        hypotheses=[STEP_DATA],
        rests_on=["reduced-lagrangian"],
        lesson=6,
        checks=[COERCIVE],
        twins=[COERCIVE.twin("sixth power", sides=of_state(partial(quartic_growth, power=3)))],
        note="The paper starts from G ≥ 0. That is not needed, and it would not make ⟨G, VᵀV⟩ "
        "nonnegative. The growth comes from the distance to 𝒴, whose points all have trace n.",
    ),
    Claim(
        id="remark-5.3/b",
        title="Part (b): the projection onto 𝒴",
        statement="Project the diagonal, as an n × n matrix, onto the doubly stochastic matrices. "
        "Set the entries on the support of D to 0, and clip the others at 0. A linear program "
        "checks that the result is nearest.",
        formula=r"\mathrm{mat}(\mathrm{diag}\, \Pi_{\mathcal{Y}}(Y))"
        r" = \Pi_{\mathcal{D}}(\mathrm{mat}(\mathrm{diag}\, Y))",
        hypotheses=["Y is symmetric."],
        lesson=6,
        checks=[PROJECTION],
        twins=[
            PROJECTION.twin(
                "absolute values", sides=partial(optimality_gap, formula=_with_absolute_values)
            )
        ],
        note="The projection is taken in step 2 of Algorithm A; the remark says step 3.",
    ),
]
