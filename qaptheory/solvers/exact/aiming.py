"""The quick way to prune a node: aim a little above the target, and do not solve the relaxation.

Any certificate that reaches the target will do. So the search stops as soon as its excess is
smaller than the aim's margin can pay for, and gives up when that seems too many steps away.
"""

import math

from qaptheory.solvers.bounds.dual_search import DualSearch

WINDOW = 10  # steps over which progress is judged
HORIZON = 200  # it gives up if the certificate seems more steps away than this
CUT_EVERY = 2  # windows
ERROR = 0.7  # an excess Y costs the eigenvalue about this share of ||Y||_F
CAUTION = 1.3  # after a failed verification, the excess must fall by this factor before the next
LEAST_ROOM = 0.1  # it gives up if less than this share of the aim seems to be within reach
RETREAT = 1 / 3  # otherwise the new aim is this share of what seems within reach
LEVEL = 1e-3  # the share of the aim that is verified: enough to pay for the rounding


def reaches_target(search: DualSearch, most_steps: int) -> bool:
    """Whether it finds and verifies a proof that every cost is above the target of the form.

    It starts from the aim that the search has, which must be positive.
    """
    error, windows = ERROR, 0
    while search.steps < most_steps:
        before, enough = search.value, (search.aim / error) ** 2
        is_moving = search.descend(WINDOW, enough)
        if search.value <= enough:
            if search.bound(level=LEVEL * search.aim) > search.form.target:
                return True
            if search.value == 0:
                return False
            error = CAUTION * search.aim / math.sqrt(search.value)
            continue
        rate = math.log(before / search.value) / WINDOW
        if not is_moving or rate * HORIZON < math.log(search.value / enough):
            # The target may be within reach although the aim is not.
            room = search.aim - shortfall(search)
            if not is_moving or room < LEAST_ROOM * search.aim:
                return False
            search.aim_at(RETREAT * room)
        if search.cuts is not None and windows % CUT_EVERY == 0:
            search.renew_cuts()
            search.aim_at(search.aim)
        windows += 1
    return False


def shortfall(search: DualSearch) -> float:
    """About how much too high the aim is: a Newton step on ||Y||_F, which falls short."""
    return search.value / (float(search.Y.trace()) or math.inf)
