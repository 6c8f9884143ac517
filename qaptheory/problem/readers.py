"""Instances from files: QAPLIB's text format, NumPy archives and a CSV file per matrix."""

import io
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from qaptheory.arrays import Array
from qaptheory.errors import InputError
from qaptheory.problem.cells import Line, Number, is_label, parse_numbers, split_lines
from qaptheory.problem.instance import Instance
from qaptheory.problem.qaplib_format import check_size, parse_instance
from qaptheory.problem.text import LARGEST_FILE, naming, read_bytes


def read_instance(path: Path) -> Instance:
    """One file that holds a whole instance."""
    with naming(path):
        return parse_file(read_bytes(path), path)


def parse_file(data: bytes, path: Path) -> Instance:
    """The content, not the suffix, tells a NumPy archive from text."""
    if data.startswith(b"PK\x03\x04"):
        return _parse_npz(data, path.stem)
    if path.suffix.lower() in (".csv", ".tsv") and _is_one_matrix(data):
        raise InputError("holds one matrix: give two files, as A.csv,B.csv")
    return parse_instance(data, path.stem)


def read_matrices(paths: Sequence[Path]) -> Instance:
    """A, B and perhaps C, each from a table of its own."""
    matrices = []
    for path in paths:
        with naming(path):
            matrices.append(_parse_table(read_bytes(path)))
    with naming(",".join(map(str, paths))):
        if len(paths) not in (2, 3):
            raise InputError("give two files, for A and B, or three, for A, B and C")
        return Instance(*matrices, name="-".join(path.stem for path in paths))


def _parse_npz(data: bytes, name: str) -> Instance:
    try:
        with np.load(io.BytesIO(data), allow_pickle=False) as archive:
            if any(member.file_size > LARGEST_FILE for member in archive.zip.infolist()):
                raise InputError(f"an array is beyond the limit of {LARGEST_FILE // 2**20} MiB")
            matrices: list[Array] = [archive[key] for key in _matrix_keys(archive.files)]
    except InputError:
        raise
    except (ValueError, EOFError, MemoryError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(f"not a readable .npz archive of numbers ({error})") from None
    instance = Instance(*matrices, name=name)
    check_size(instance.n)
    return instance


def _matrix_keys(keys: list[str]) -> list[str]:
    """The names of A, B and C in an archive: those letters, or np.savez's for unnamed arrays."""
    if sorted(keys) in (["arr_0", "arr_1"], ["arr_0", "arr_1", "arr_2"]):
        return sorted(keys)
    named = sorted((key for key in keys if key.upper() in ("A", "B", "C")), key=str.upper)
    if "".join(named).upper() not in ("AB", "ABC"):
        raise InputError(f"needs arrays named A, B and perhaps C, but holds {keys[:6]}")
    return named


def _is_one_matrix(data: bytes) -> bool:
    try:
        return len(_parse_table(data)) > 1
    except InputError:
        return False


def _parse_table(data: bytes) -> list[list[Number]]:
    lines = _without_labels(list(split_lines(data)))
    rows = parse_numbers(lines)
    n = max(map(len, rows))
    check_size(n)
    for line in lines:
        if len(line.cells) != n:
            raise line.refuse(f"this row has {len(line.cells)} numbers, but another has {n}")
    if len(rows) == n + 1 and rows[0] in (list(range(n)), list(range(1, n + 1))):
        return rows[1:]  # numbered columns, as pandas writes them
    if len(rows) != n:
        raise InputError(f"not square: {len(rows)} rows of {n} numbers")
    return rows


def _without_labels(lines: list[Line]) -> list[Line]:
    """Drop titles, a row of column labels and a column of row labels."""
    width = len(lines[-1].cells) if lines else 0
    top = next((k for k, line in enumerate(lines) if not _is_heading(line, width)), None)
    if top is None:
        raise InputError("holds no numbers")
    first_column = [line.cells[0] for line in lines[top + 1 :]]
    if lines[top].cells == first_column and len(first_column) == width - 1:
        top += 1  # numbers as column labels, with the corner left out
    body = lines[top:]
    if _has_row_labels(body, lines[top - 1] if top else None):
        return [line._replace(cells=line.cells[1:]) for line in body]
    return body


def _has_row_labels(body: list[Line], heading: Line | None) -> bool:
    """Words are labels. Numbers are, if they repeat the column labels or follow an empty corner."""
    rows = [line.cells[0] for line in body]
    if heading is not None and len(body[0].cells) == len(rows) + 1:
        columns = heading.cells[-len(rows) :]
        if sorted(rows) == sorted(columns):
            if rows != columns:
                raise heading.refuse("the columns are labelled in another order than the rows")
            return True
        if heading.cells == ["", *columns] and all(map(is_label, columns)):
            return True
    return all(map(is_label, rows))


def _is_heading(line: Line, width: int) -> bool:
    """A title, a row of words, or column labels after an empty corner."""
    first, *others = line.cells
    if not first:
        return len(set(others)) == len(others)
    return is_label(first) and (len(line.cells) != width or all(map(is_label, others)))
