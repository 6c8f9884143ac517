"""The relaxation at one node: a certificate that prunes it, or a guide to splitting it.

Most nodes are pruned by ``aiming``, within some tens of steps. Without cuts, the others are split
at once. With cuts, they are first *refined* by the method of multipliers. Only a nearly optimal
point shows which cuts matter and where to split, and the children inherit a better certificate.

That method is slow to make its own certificate exact, since its error falls only as its point
settles. So when its estimate of the relaxation's value is above the target, aiming is tried again.
"""

from collections.abc import Callable

import numpy as np

from qaptheory.solvers.bounds.dual_search import DualSearch, Factors
from qaptheory.solvers.bounds.form import Form
from qaptheory.solvers.bounds.multiplier_method import MultiplierMethod
from qaptheory.solvers.bounds.regions import Regions
from qaptheory.solvers.exact.aiming import WINDOW, reaches_target, shortfall

# These four are shares of the mean eigenvalue of R'R. On heavy-tailed data a few huge eigenvalues
# make up that mean, while the gap to be closed is tiny, so the *patient* way takes smaller shares.
AIM, PATIENT_AIM = 0.008, 0.002
FAINT, PATIENT_FAINT = 0.03, 0.002  # a row of R with less is revived by so much noise

AIMING_STEPS, PATIENT_AIMING_STEPS = 400, 100  # at most
REFINING_STEPS = 200  # about a third of what a node's children then take together
ROOT_STEPS = 800  # the root has all its cuts still to find
HOPEFUL_STEPS, PATIENT_STEPS = 500, 1200  # of refining, while the target seems within reach
LOOK_EVERY = 100  # steps of refining between two verifications
RETRY_STEPS = 60  # of aiming again: the retries that succeed take about 10 to 25
RETRY_AIM = 0.4  # a share of the estimate, which tends to be too high
FIRST_TAU = 0.03  # at least
# Cuts in use at the root, for each facility: 25 or more where they help, as on nug, kra and tai-b,
# and about 4 or fewer on esc32b, c, d and h, where they do not.
FEW_CUTS = 8
LOWERINGS = 6  # of the aim, for the bound of a node that was not refined


class NodeRelaxation:
    """The target is that of the form. ``search`` is left where the children should start.

    ``are_cuts_idle`` is set if refining the root shows that the tree is better off without them.
    """

    def __init__(
        self,
        form: Form,
        regions: Regions | None,
        is_patient: bool,
        parent: Factors | None,
        rng: np.random.Generator,
        tick: Callable[[], object],
    ) -> None:
        self._form, self._regions, self._is_patient = form, regions, is_patient
        self._is_root, self._rng, self._tick = parent is None, rng, tick
        self.search = DualSearch(form, regions, parent, rng, tick)
        self.are_cuts_idle = False
        self._begin()
        if self._is_root:
            for _ in range(2):
                self.search.descend(2 * WINDOW, enough=0.0)
                self.search.rebalance()
                self._begin()

    def _begin(self) -> None:
        faint = PATIENT_FAINT if self._is_patient else FAINT
        self.search.revive(faint * self.search.spectrum.mean())
        self.search.forget()  # the noise and the new aim outdate the curvature that it has seen
        self.search.aim_at(self._usual_aim())

    def _usual_aim(self) -> float:
        mean_eigenvalue = float(self.search.spectrum.sum()) / self._form.face.dimension
        return (PATIENT_AIM if self._is_patient else AIM) * mean_eigenvalue

    def prunes(self, holds_best: bool, on_bound: Callable[[float], object]) -> bool:
        """Whether it finds and verifies a proof that every cost here is above the target.

        A node that holds the best permutation can hardly be pruned, so it gets no extra steps.
        Refining takes a while, and ``on_bound`` is told each bound that is verified on the way.
        """
        if reaches_target(self.search, PATIENT_AIMING_STEPS if self._is_patient else AIMING_STEPS):
            return True
        if self._regions is None:
            return False
        least_steps = ROOT_STEPS if self._is_root else REFINING_STEPS
        most_steps = least_steps
        if not holds_best:
            most_steps = max(least_steps, PATIENT_STEPS if self._is_patient else HOPEFUL_STEPS)
        return self._prunes_by_refining(least_steps, most_steps, on_bound)

    def _prunes_by_refining(
        self, least_steps: int, most_steps: int, on_bound: Callable[[float], object]
    ) -> bool:
        """It takes ``least_steps``, and up to ``most_steps`` while the target seems in reach."""
        search, form, began = self.search, self._form, self.search.steps
        method = MultiplierMethod(search, max(float(search.Y.trace()) / form.node.m, FIRST_TAU))
        next_look = LOOK_EVERY
        while True:
            method.descend()
            steps = search.steps - began
            is_in_reach = search.aim > 0  # the aim now tends to the value, less the target
            is_last = steps >= (most_steps if is_in_reach else least_steps)
            if steps >= next_look or is_last:
                bound = search.bound()
                if bound > form.target or (is_in_reach and self._prunes_by_retrying()):
                    return True
                on_bound(bound)
                next_look = steps + max(LOOK_EVERY, steps // 2)  # rarer as refining drags on
                self.are_cuts_idle = self._is_root and search.cuts_in_use < FEW_CUTS * form.node.m
            if is_last or self.are_cuts_idle:
                return False
            method.update()

    def _prunes_by_retrying(self) -> bool:
        """Aim again, with a copy of the search, so that refining can go on if this fails."""
        copy = DualSearch(self._form, self._regions, self.search.factors(), self._rng, self._tick)
        copy.aim_at(min(RETRY_AIM * self.search.aim, self._usual_aim()))
        return reaches_target(copy, RETRY_STEPS)

    def lower_aim(self) -> None:
        """Give up the target for what is within reach, which makes the bound much better."""
        if self._regions is not None:  # refining has done that
            return
        for _ in range(LOWERINGS):
            self.search.aim_at(self.search.aim - shortfall(self.search))
            self.search.descend(2 * WINDOW, enough=0.0)
