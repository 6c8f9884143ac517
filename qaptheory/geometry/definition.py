"""What a set is, in words and as a formula: the one source of its help and of its notation."""

from textwrap import fill
from typing import NamedTuple

_GRID = (
    "Y is symmetric, of order p = n². It has a row and a column for each cell of an n × n grid, "
    "taken column by column, so its n × n block (i, j) pairs the grid's columns i and j. A "
    "permutation matrix X is lifted to Y = vec(X) vec(X)ᵀ, whose diagonal is X again."
)
_METHODS = "The set serves every size, and has ``contains(Y)``, ``project(Y)`` and ``distance(Y)``."


class Definition(NamedTuple):
    """``symbol = formula``, both in LaTeX, and the same in plain sentences."""

    symbol: str
    formula: str
    words: str

    def docstring(self, lifted: bool) -> str:
        """As reStructuredText. For a set of lifted matrices it says how they are laid out."""
        equation = f".. math:: {self.symbol} = {self.formula}"
        notes = (_GRID, _METHODS) if lifted else (_METHODS,)
        return "\n\n".join([fill(self.words, 76), equation, *(fill(note, 76) for note in notes)])
