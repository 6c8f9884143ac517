"""The augmented Lagrangian of section 5.1, as printed. The solver has its own, fused, form."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator

from qaptheory.arrays import Array
from qaptheory.claims.statements.section5a_output import excess
from qaptheory.errors import InputError
from qaptheory.geometry import CalY
from qaptheory.geometry.base import frobenius, symmetric_part
from qaptheory.geometry.samplers import random_vertex


@dataclass(frozen=True)
class State:
    """A factor V with the data and multipliers of one step of Algorithm A."""

    V: Array
    G: Array
    S: Array
    lam: float
    rho: float
    beta: float

    def __post_init__(self) -> None:
        if not (self.rho >= 0 and self.beta > 0):
            raise InputError("a step of Algorithm A needs rho >= 0 and beta > 0")

    @cached_property
    def gram(self) -> Array:
        return self.V.T @ self.V

    @cached_property
    def next_Y(self) -> Array:
        """Step 2."""
        return CalY.project(self.gram + self.S / self.beta)

    @property
    def next_multipliers(self) -> tuple[Array, float]:
        """Step 3."""
        next_S = self.S + self.beta * (self.gram - self.next_Y)
        return next_S, self.lam + self.beta * excess(self.gram)

    @property
    def multiplier_size(self) -> float:
        return math.hypot(frobenius(self.S), self.lam)

    def _without_Y(self) -> float:
        penalty, over = self.gram.trace() - frobenius(self.gram), excess(self.gram)
        constraint = self.lam * over + self.beta / 2 * over**2
        return np.vdot(self.G, self.gram) + self.rho * penalty + constraint

    def full(self, Y: Array) -> float:
        """L(V, Y; S, lambda), for Y in calligraphic Y."""
        gap = self.gram - Y
        return self._without_Y() + np.vdot(self.S, gap) + self.beta / 2 * frobenius(gap) ** 2

    def reduced(self) -> float:
        """The closed form that the paper gives for the minimum over Y."""
        distance = frobenius(self.gram + self.S / self.beta - self.next_Y)
        shift = frobenius(self.S) ** 2 / (2 * self.beta)
        return self._without_Y() - shift + self.beta / 2 * distance**2

    def stationarity(self, S: Array, lam: float) -> Array:
        """The matrix in (5.2b). At the next multipliers it is the gradient of ``reduced``."""
        p = len(self.G)
        penalty = np.eye(p) - self.gram / frobenius(self.gram)
        return 2 * self.V @ (self.G + self.rho * penalty + lam / p + S)


def of_state(function: Callable[..., Any]) -> Callable[..., Any]:
    """Let a function of a State take the fields of a point, which a witness can store."""
    return lambda V, G, S, lam, rho, beta, **more: function(State(V, G, S, lam, rho, beta), **more)


def draw_state(rng: Generator, n: int, radius: float) -> dict[str, Any]:
    """V within about the radius of a feasible factor, and bounded data of either sign."""
    p = n * n
    V = radius * rng.uniform(-1, 1, size=(rng.integers(1, 4), p))
    V[0] += random_vertex(n, rng).diagonal()
    G, S = (symmetric_part(rng.uniform(-1, 1, size=(p, p))) / n for _ in range(2))
    lam, rho, beta = rng.uniform(-1, 1), rng.uniform(0, 2), 10 ** rng.uniform(-1, 1)
    return {"V": V, "G": G, "S": S, "lam": lam, "rho": rho, "beta": beta}
