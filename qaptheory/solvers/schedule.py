"""How split raises rho, and its step with it: slowly wherever the iterate is still answering."""

import math

from qaptheory.solvers.splitting import Splitting

FIRST_RHO = 5e-4  # times sqrt(n), in reduced units
FASTEST_GROWTH = 0.05  # of rho in one step
DRIFT_WEIGHT = 10  # a relative change of the objective counts as this many of ||W||_F
# A short step settles the multiplier; a long one lets the iterate travel toward rank one.
SHORT_STEP = 1.0
LONG_STEP = 4.0
RANK_ONE = 0.01  # the path ends when the penalty and the residual are below this


def next_rho(
    rho: float, state: Splitting, last_norm: float, last_objective: float, pace: float
) -> float:
    """rho for the next step. It waits while the iterate changes by ``pace`` or more per step."""
    if state.penalty < RANK_ONE:
        return rho
    depth = abs(state.problem.offset - last_objective) or 1  # below the mean cost
    drift = abs(state.objective - last_objective) / depth
    motion = max(math.log(state.norm / last_norm), DRIFT_WEIGHT * drift) / pace
    grown = rho * (1 + FASTEST_GROWTH * max(1 - motion, 0))
    # Past the cap, the penalty's concavity would outweigh the proximal term of a step.
    return min(max(grown, FIRST_RHO * math.sqrt(state.n)), state.norm / state.step)


def step_for(rho: float, n: int) -> float:
    growth = max(1.0, rho / (FIRST_RHO * math.sqrt(n)))
    return min(SHORT_STEP * math.sqrt(growth), LONG_STEP)


def has_arrived(state: Splitting) -> bool:
    return state.penalty < RANK_ONE and state.residual < RANK_ONE
