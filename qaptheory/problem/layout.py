"""The one reader of labelled tables: which cells are titles, labels, blanks and numbers."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from qaptheory.arrays import Array
from qaptheory.errors import InputError
from qaptheory.problem.cells import (
    COMMENT,
    Line,
    is_blank,
    is_no_value,
    is_number,
    is_word,
    normalised,
    parse_numbers,
)
from qaptheory.problem.edge_lists import read_pairs
from qaptheory.problem.names import Names, key, only_count
from qaptheory.problem.table import Grid, Table, check_size, not_square
from qaptheory.problem.text import naming

_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([ '’][0-9]{3})+([.,][0-9]+)?")  # 1 200 or 1'200
_INDEX = re.compile(r"|#|id|index|no\.?|nr\.?|row|unnamed:0|.*from.*")  # above numbered rows
_AMBIGUOUS = (
    "these numbers may be labels, or a first row with no number in its first cell: write 0 "
    "there if they are a row, and name the rows and columns with words if they are labels"
)


@dataclass(frozen=True)
class Role:
    """What is known of a table before it is read."""

    letter: str  # "A", "B" or "C"
    facilities: Names = ()  # for C
    locations: Names = ()

    @property
    def is_square(self) -> bool:
        return self.letter != "C"


def read_table(grid: Grid, role: Role) -> Table:
    known = set(map(key, role.facilities + role.locations))
    lines = _without_comments(grid.lines, known)
    table = read_pairs(grid.source, _without_margin(lines), add=role.letter == "A")
    if table is None:
        with naming(grid.source):
            sheet = _Sheet(lines, role, known)
            values, blank = sheet.numbers()
        table = Table.of(grid.source, values, blank, sheet.rows, sheet.columns).noting(*sheet.notes)
    is_plain = all(str(name).isascii() for name in (*(table.rows or ()), *(table.columns or ())))
    return table if is_plain else table.noting(*grid.notes)


class _Sheet:
    """Takes titles, the heading, footnotes and row labels off the lines, which leaves ``body``."""

    def __init__(self, lines: list[Line], role: Role, known: set[str]) -> None:
        self.role, self.known, self.notes = role, known, list[str]()
        self.rows: Names | None = None
        self.columns: Names | None = None
        self.body = [line for line in lines if any(line.cells)]
        if not any(is_number(cell) for line in self.body for cell in line.cells):
            raise _no_numbers(self.body)
        heading = self._take_heading()
        if heading:
            heading, *self.body = _without_margin([heading, *self.body])
            self._take_labels(heading)
        elif _mostly_words(line.cells[0] for line in _without_margin(self.body)):
            self.body = _without_margin(self.body)
            self._take_row_labels()
            self._fit(len(self.body if role.is_square else role.locations))
        else:
            self._fit_unlabelled([line for line in lines if line.number >= self.body[0].number])

    def _take_heading(self) -> Line | None:
        lines, known = self.body, self.known
        width = max(len(_filled(line)) for line in lines if _holds_data(line) or line is lines[-1])
        is_full = [_holds_data(line) and len(_filled(line)) >= width - 1 for line in lines]
        top = is_full.index(True) if any(is_full) else len(lines) - 1
        above = [line for line in lines[:top] if not _holds_data(line) and _words(line.cells[1:])]
        heading = max(reversed(above), key=lambda line: _words([*set(line.cells)]), default=None)
        below = lines[lines.index(heading) + 1 :] if heading else lines
        if heading and _names_columns(heading, below, width, known):
            lines = below
        else:
            lines = _without_titles(below)
            heading = lines.pop(0) if self._is_numbered_heading(lines) else None
        names = known | set(map(key, heading.cells if heading else ()))
        while lines and not _holds_data(lines[0]):
            is_units = heading and not lines[0].cells[0] and is_word(lines[-1].cells[0])
            if not (is_units or _is_remark(lines[0], names)):
                break
            lines.pop(0)
        while lines and not _holds_data(lines[-1]) and _is_remark(lines[-1], names):
            if not heading and len(lines) < max(line.length for line in lines):
                break  # a row label before blanks
            self.notes.append(f"line {lines.pop().number} holds no numbers and was skipped")
        if not lines:
            raise InputError("holds no numbers under its heading")
        self.body = lines
        return heading

    def _is_numbered_heading(self, lines: list[Line]) -> bool:
        """Whether a first line of numbers labels the columns."""
        if len(lines) < 2:
            return False
        first, *rest = _without_margin(lines)
        cells, side = first.cells[: first.length], [line.cells[0] for line in rest]
        corner, labels = cells[0], cells[1:]
        width = max(line.length for line in rest)
        if not self.role.is_square:
            spare = len(rest) - len(self.role.facilities)
            if not is_number(corner):
                return spare >= 0 and key(corner) not in self.known
            are_names = _are_labels(cells) and set(map(key, cells)) <= self.known
            return spare == 0 and (only_count(cells) or are_names)
        if is_number(corner):  # so there is no corner
            same = _are_labels(cells) and sorted(cells) == sorted(side) and width == len(cells) + 1
            return same or (
                only_count(cells) and sum(map(_holds_data, rest)) == len(cells) <= width
            )
        if not _are_labels(labels):
            return False
        if _mostly_words(side):
            return not corner or (len(rest) == len(labels) and only_count(labels))
        if sorted(map(key, labels)) == sorted(map(key, side)):
            return is_word(corner) or self._has_labels_not_a_blank_diagonal(first, rest)
        if not _are_labels(side) or all(_cell(row, k) == corner for k, row in enumerate(rest, 1)):
            return False
        shared = set(map(key, labels)) & set(map(key, side))
        if 2 * len(shared) > len(side) or only_count(labels):
            return True
        raise first.refuse(_AMBIGUOUS)

    def _has_labels_not_a_blank_diagonal(self, first: Line, rest: list[Line]) -> bool:
        """A symmetric table with a blank diagonal also repeats its first row down its side."""
        n, corner = len(rest) + 1, first.cells[0]
        cells = np.array([[_cell(line, k) for k in range(n)] for line in (first, *rest)])
        if (cells != cells.T).any() or (cells.diagonal() != corner).any():
            return True
        if corner:
            return False
        is_a_line = cells[1, 2:].tolist() == cells[0, 1:-1].tolist()  # distances |i - j|
        if only_count(cells[0, 1:].tolist()) and not is_a_line:
            self.notes.append(f"took the numbers of line {first.number} for labels")
            return True
        raise first.refuse(_AMBIGUOUS)

    def _take_labels(self, heading: Line) -> None:
        labels, body = heading.cells[: heading.length], self.body
        side, width = [line.cells[0] for line in body], max(line.length for line in body)
        n = len(body if self.role.is_square else self.role.locations)
        shared = set(map(key, side)) & set(map(key, labels[1:]))
        has_corner_title = not is_number(labels[0]) and 2 * len(shared) > len(side)
        # Else a table that has lost its last row would pass for one with numbered rows.
        is_numbered = width == n + 1 and (
            len(labels) == n or not self.role.is_square or _INDEX.fullmatch(key(labels[0]))
        )
        if not labels[0] or _mostly_words(side) or is_numbered or has_corner_title:
            self._take_row_labels()
            is_a_name = key(labels[0]) in set(map(key, side)) - set(map(key, labels[1:]))
            has_corner = not labels[0] or not (is_a_name or width > len(labels))
            labels = labels[has_corner:]
            labels += [""] * (width - 1 - len(labels) == 1)  # totals, perhaps
        elif len(labels) != width and width == n:
            self._fit(n)  # it was a title
            return
        self.columns = tuple(labels)
        self._fit(len(labels))
        self._drop_spacers()

    def _take_row_labels(self) -> None:
        self.rows = tuple(line.cells[0] for line in self.body)
        self.body = [line._replace(cells=line.cells[1:]) for line in self.body]

    def _drop_spacers(self) -> None:
        """And columns of remarks: words alone, under a label that is nobody's name."""
        assert self.columns is not None
        names = self.known | set(map(key, self.rows or self.columns))
        remarks = [
            k
            for k, label in enumerate(self.columns)
            if key(label) not in names
            and _words(column := [line.cells[k] for line in self.body])
            and not any(map(is_number, column))
        ]
        self.notes += [
            f"the column {self.columns[k]!r} holds no numbers and was skipped" for k in remarks
        ]
        kept = [
            k
            for k, label in enumerate(self.columns)
            if (label or any(line.cells[k] for line in self.body)) and k not in remarks
        ]
        self.columns = tuple(self.columns[k] for k in kept)
        self.body = [line._replace(cells=[line.cells[k] for k in kept]) for line in self.body]

    def _fit(self, width: int) -> None:
        """Give each row this many cells. Rows may be short only as those of a triangle are."""
        check_size(max(width, 1, len(self.body) - 1))
        lengths = [line.length for line in self.body]
        steps = set(np.diff(lengths).tolist())
        if (
            steps == {-1}
            and lengths[0] >= width - 1
            and all(
                all(line.cells[: line.length]) and len(line.cells) == line.length
                for line in self.body
            )
        ):
            self.body = [
                line._replace(cells=[""] * (width - line.length) + line.cells) for line in self.body
            ]
        for k, line in enumerate(self.body):
            # An editor strips the tab before a blank last cell.
            is_cut = k == len(self.body) - 1 and line.separator == "\t" and line.length == width - 1
            is_cut = is_cut and all(not _cell(row, j) for j, row in enumerate(self.body))
            is_triangle = (steps == {1} and lengths[-1] >= width - 1) or not line.length
            if line.length > width or not (len(line.cells) >= width or is_triangle or is_cut):
                found = max(line.length, min(len(line.cells), width))
                others = f"{width} {'columns' if self.columns else 'rows'}"
                raise line.refuse(f"this row has {found} numbers, but there are {others}")
        self.body = [
            line._replace(cells=[_cell(line, k) for k in range(width)]) for line in self.body
        ]
        if self.rows and not self.columns and self._lacks_its_diagonal():
            raise InputError("a triangle needs its diagonal, or labels above its columns")

    def _fit_unlabelled(self, lines: list[Line]) -> None:
        """Without labels, a blank row or column at the edge may or may not belong to the table."""
        self.body = _without_margin(self.body)
        width = max(line.length for line in self.body)
        used = [k for k in range(width) if any(_cell(line, k) for line in self.body)]
        if len(used) == len(self.body) and all(len(_filled(row)) == len(used) for row in self.body):
            self.body = [row._replace(cells=[_cell(row, k) for k in used]) for row in self.body]
            width = len(used)
        has_gaps = any(len(_filled(line)) < width - 1 for line in self.body)
        shape = (len(self.role.facilities), len(self.role.locations))
        if self.role.is_square:
            shape = (len(lines), len(lines))
        if (
            has_gaps
            and len(lines) == shape[0]
            and {len(line.cells) for line in lines} == {shape[1]}
        ):
            self.body, width = lines, shape[1]
        elif self.role.is_square and len(self.body) != width:
            for line in self.body:
                if len(line.cells) < width:
                    raise line.refuse(
                        f"this row has {line.length} numbers, but another has {width}"
                    )
            raise InputError(not_square(len(self.body), width))
        self._fit(width)
        if self._lacks_its_diagonal():
            self._add_diagonal()
        counting = [str(k) for k in range(width)]
        is_framed = self.body[0].cells == [line.cells[0] for line in self.body] == counting
        if is_framed and width > 3 and self.body[1].cells[2:] != counting[1:-1]:  # not |i - j|
            self.notes.append("read 0, 1, 2, ... as numbers; for labels, put a word in the corner")

    def _lacks_its_diagonal(self) -> bool:
        """Whether the body is a triangle whose longest diagonal holds numbers other than 0."""
        cells = np.array([line.cells for line in self.body], object)
        if not self.role.is_square or len(cells) < 2 or len(cells) != cells.shape[1]:
            return False
        is_zero = [is_no_value(cell) or not cell.strip("0.,") for cell in cells.diagonal()]
        return _is_triangle(cells == "") and not all(is_zero)

    def _add_diagonal(self) -> None:
        empty = self.body[0]._replace(cells=[""] * (len(self.body) + 1))
        if self.body[0].cells[-1]:
            self.body = [*(line._replace(cells=["", *line.cells]) for line in self.body), empty]
        else:
            self.body = [empty, *(line._replace(cells=[*line.cells, ""]) for line in self.body)]
        self.notes.append(f"read as a triangle without its diagonal, so n = {len(self.body)}")

    def numbers(self) -> tuple[Array, Array]:
        """The body's numbers, and where it is blank."""
        for line in self.body[1:]:
            if not _holds_data(line) and _words(line.cells) > 1:
                raise line.refuse("words stand where numbers belong: give each table its own file")
        cells = np.array([line.cells for line in self.body], object)
        blank, absent = (np.vectorize(test, [bool])(cells) for test in (is_blank, is_no_value))
        if self.role.is_square:  # NA or x stands only where no number is expected
            blank |= absent & self._diagonal(cells.shape)
            if len(cells) == cells.shape[1] and _is_triangle(absent):
                lower = np.tri(len(cells), dtype=bool)
                blank |= absent & (lower if absent[lower & ~lower.T].all() else lower.T)
        for i, j in np.argwhere(absent & ~blank)[:1]:
            other = "" if self.role.is_square else ", or inf to forbid the placement"
            raise self.body[i].refuse(f"{cells[i, j]!r} is not a finite number: write 0{other}")
        cells[blank] = "0"
        lines = [
            line._replace(cells=list(map(_ungrouped, row)))
            for line, row in zip(self.body, cells.tolist(), strict=True)
        ]
        return np.array(parse_numbers(lines, infinity=True), object), blank

    def _diagonal(self, shape: tuple[int, ...]) -> Array:
        if self.rows and self.columns:
            same = np.equal.outer(*(np.array([*map(key, a)]) for a in (self.rows, self.columns)))
            if same.any():
                return same
        return np.eye(*shape, dtype=bool)  # type: ignore[call-overload]


def _without_comments(lines: list[Line], known: set[str]) -> list[Line]:
    """A line that begins like a comment is none if it holds labels, as ``#1`` or ``#,a,b`` do."""
    marked = {line.number for line in lines if COMMENT.match("".join(_filled(line)[:1]))}
    if not marked:
        return lines
    plain = [line for line in lines if line.number not in marked and any(line.cells)]
    side = {key(line.cells[0]) for line in plain}
    names = known | {
        key(cell)
        for line in lines
        if not any(map(is_number, line.cells))
        for cell in line.cells[1:]
    }
    has_named_rows = not plain or any(is_word(_filled(row)[0]) for row in plain[-2:])

    def holds_labels(line: Line) -> bool:
        first, *rest = _filled(line)
        if not rest or first[0] != "#":
            return False
        if first == "#":
            return line.separator != " " and (_words(rest) > 0 or set(map(key, rest)) == side)
        is_numbered = first[1:].isdigit() and (has_named_rows or is_word(rest[0]))
        return is_numbered or key(first) in names

    return [line for line in lines if line.number not in marked or holds_labels(line)]


def _without_margin(lines: list[Line]) -> list[Line]:
    """Without the empty columns on the left, and one that only says "From" beside the labels."""
    while len(lines) > 1 and any(len(line.cells) > 1 for line in lines):
        side = [line.cells[0] for line in lines if line.cells and line.cells[0]]
        is_caption = len(side) == 1 < len(lines) - 1 and is_word(side[0])
        if side and not (is_caption and all(_cell(line, 1) for line in lines[1:])):
            break
        lines = [line._replace(cells=line.cells[1:] or [""]) for line in lines]
    return lines


def _without_titles(lines: list[Line]) -> list[Line]:
    """A title begins with a word, and is not a row of numbers as long as the others."""
    last = next((line for line in reversed(lines) if _holds_data(line)), lines[-1])
    for k, line in enumerate(lines):
        is_as_long = line.length == last.length or len(line.cells) == len(last.cells)
        if (is_as_long and _holds_data(line)) or not is_word(_filled(line)[0]):
            return lines[k:]
    return lines[-1:]


def _names_columns(heading: Line, body: list[Line], width: int, known: set[str]) -> bool:
    """Whether a line of words is a heading, and not a title above one."""
    labels = _filled(heading)
    names = known | {key(_filled(line)[0]) for line in body if not is_number(_filled(line)[0])}
    if any(key(label) in names for label in labels[1:]):
        return True
    above_numbered = len(body) > 1 and not body[0].cells[0] and bool(body[1].cells[0])
    is_as_long = width - 1 <= len(labels) <= max(len(line.cells) for line in body) + 1
    return is_as_long and not above_numbered


def _holds_data(line: Line) -> bool:
    first, *rest = _filled(line)
    return is_number(first) + sum(map(is_number, rest)) >= max(1, _words(rest))


def _words(cells: list[str]) -> int:
    return sum(map(is_word, cells))


def _is_remark(line: Line, names: set[str]) -> bool:
    first, *rest = _filled(line)
    return is_word(first) and key(first) not in names and not any(map(is_number, rest))


def _is_triangle(blank: Array) -> bool:
    below = np.tri(len(blank), k=-1, dtype=bool)
    return bool(blank[below].all() != blank[below.T].all())


def _are_labels(cells: list[str]) -> bool:
    return bool(cells) and all(cells) and len(set(cells)) == len(cells)


def _mostly_words(cells: Iterable[str]) -> bool:
    cells = list(cells)
    return _words(cells) > sum(map(is_number, cells))


def _filled(line: Line) -> list[str]:
    return [cell for cell in line.cells if cell]


def _cell(line: Line, k: int) -> str:
    return line.cells[k] if k < len(line.cells) else ""


def _ungrouped(cell: str) -> str:
    cell = normalised(cell)
    return re.sub("[ '’]", "", cell) if _GROUPED.fullmatch(cell) else cell


def _no_numbers(lines: list[Line]) -> InputError:
    for line in lines[-1:]:
        return line.refuse(
            f"{_filled(line)[-1][:30]!r} is not a number; the table holds no numbers"
        )
    return InputError("holds no numbers")
