"""Solution files, and whether the cost that one states is the cost of its permutation.

QAPLIB's layout is n, the cost, then the permutation. Published files count from 1 or from 0, and
some list the inverse, so a file has two readings and the stated cost picks between them.
"""

import json
import math
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain
from pathlib import Path

import numpy as np

from qaptheory.errors import InputError
from qaptheory.problem.cells import Number, parse_numbers, skip_titles, split_lines
from qaptheory.problem.instance import Instance
from qaptheory.problem.text import decode, naming, read_bytes


@dataclass(frozen=True)
class SolutionCheck:
    stated_cost: Number | None
    counted_from: int
    direct_cost: Number
    inverse_cost: Number
    reading: str | None  # "direct" or "inverse": the first that has the stated cost
    permutation: list[int]  # counted from 0, and inverted if the inverse reading matched

    @property
    def cost(self) -> Number:
        return self.inverse_cost if self.reading == "inverse" else self.direct_cost

    @property
    def is_wrong(self) -> bool:
        return self.stated_cost is not None and self.reading is None


def check_solution(instance: Instance, path: str | Path) -> SolutionCheck:
    """Evaluate a solution file, or the JSON that ``qaptheory solve --json`` prints."""
    with naming(path):
        stated, listed = _parse(read_bytes(path), instance.n)
        counted_from = _first_index(listed)
    direct = [int(entry) - counted_from for entry in listed]
    readings = {"direct": direct, "inverse": np.argsort(direct).tolist()}
    costs = {reading: instance.cost(order) for reading, order in readings.items()}
    matched = next((reading for reading, cost in costs.items() if _agrees(cost, stated)), None)
    return SolutionCheck(
        stated_cost=stated,
        counted_from=counted_from,
        direct_cost=costs["direct"],
        inverse_cost=costs["inverse"],
        reading=matched,
        permutation=readings[matched or "direct"],
    )


def _parse(data: bytes, n: int) -> tuple[Number | None, list[Number]]:
    """The stated cost, if any, and the permutation as it is listed."""
    text = decode(data, numbers_only=True)
    rows = _json_rows(text) if text.lstrip().startswith("{") else _text_rows(data)
    numbers = list(chain.from_iterable(rows))
    header, listed = numbers[:-n], numbers[-n:]
    if len(rows[0]) == 2 and len(numbers) == rows[0][0] + 2 and rows[0][0] != n > 2:
        raise InputError(f"a solution for n = {rows[0][0]}, but the instance has n = {n}")
    if len(listed) < n or len(header) > 2 or (len(header) == 2 and header[0] != n):
        raise InputError(
            f"expected n = {n}, the cost and a permutation of {n}, "
            f"but found {len(numbers)} numbers, beginning with {numbers[0]}"
        )
    return (None if header in ([], [n]) else header[-1]), listed


def _text_rows(data: bytes) -> list[list[Number]]:
    return parse_numbers(list(skip_titles(split_lines(data))))


def _json_rows(text: str) -> list[list[Number]]:
    try:
        result = json.loads(text)
        rows = [[len(result["permutation"]), result["cost"]], list(result["permutation"])]
        if all(math.isfinite(number) for row in rows for number in row):
            return rows
    except (ValueError, KeyError, TypeError, OverflowError):
        pass
    raise InputError("a JSON solution needs a number 'cost' and a list 'permutation'")


def _first_index(listed: list[Number]) -> int:
    first = 0 if 0 in listed else 1
    missing = set(range(first, first + len(listed))) - set(listed)
    if missing:
        raise InputError(
            f"the last {len(listed)} numbers are not a permutation: {min(missing)} is missing"
        )
    return first


def _agrees(cost: Number, stated: Number | None) -> bool:
    """Exactly for integer data; otherwise to the decimals that are stated."""
    if stated is None or isinstance(cost, int) or not math.isfinite(stated):
        return cost == stated
    decimals = -int(Decimal(str(stated)).as_tuple().exponent)
    return (decimals > 0 and round(cost, decimals) == stated) or math.isclose(
        cost, stated, rel_tol=1e-12
    )
