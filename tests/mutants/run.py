"""Plant one error at a time in the source, and require that the tests notice.

Usage: python tests/mutants/run.py [WORD ...]. Words choose the mutants whose names hold them; a
name is "layer: module: what goes wrong". Only a temporary copy of the tree is ever changed.
Exits 1 if a mutant survives.

Each LAYER.toml beside this file has a table for each source file:

    ["qaptheory/geometry/base.py"]
    tests = ["tests/geometry/test_convex_sets.py"]
    "what goes wrong" = ["text that occurs once in the file", "its replacement"]
    "something else" = ["old", "new", "tests/geometry/test_interval.py::test_sum"]

``tests`` are the pytest arguments that should catch the table's mutants. A mutant may name its own
after the replacement. The narrower they are, the quicker the run.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
COPIED = ("qaptheory", "tests", "paper_checks", "experiments", "docs")
TESTS_FAILED = 1  # pytest's exit code; a mutant that breaks an import gives another
TIME_LIMIT = 1800


class Mutant(NamedTuple):
    name: str
    file: str
    old: str
    new: str
    tests: tuple[str, ...]


def load_mutants():
    mutants = []
    for path in sorted(HERE.glob("*.toml")):
        for file, changes in tomllib.loads(path.read_text(encoding="utf-8")).items():
            shared = changes.pop("tests", [])
            for what, (old, new, *own) in changes.items():
                name = f"{path.stem}: {Path(file).stem}: {what}"
                mutants.append(Mutant(name, file, old, new, tuple(own or shared)))
    return mutants


def fault(mutant):
    """Why a mutant cannot be planted, if it cannot."""
    path = ROOT / mutant.file
    if not (path.is_file() and path.read_text(encoding="utf-8").count(mutant.old) == 1):
        return f"{mutant.name}: {mutant.file} must hold {mutant.old!r} exactly once"
    return None if mutant.tests else f"{mutant.name}: no tests are named"


def run_tests(tree, tests, cache):
    """pytest's exit code in the copy, and the first test that failed."""
    environment = os.environ | {
        "PYTHONPATH": str(tree),
        # With no cached bytecode, a mutant of the same length and second cannot be overlooked.
        "PYTHONDONTWRITEBYTECODE": "1",
        "NUMBA_CACHE_DIR": str(cache),
    }
    command = [sys.executable, "-m", "pytest", "-xq", "--tb=no", "-p", "no:cacheprovider", *tests]
    done = subprocess.run(
        command, cwd=tree, env=environment, capture_output=True, timeout=TIME_LIMIT
    )
    lines = done.stdout.decode(errors="replace").splitlines()
    failures = [line.split()[1] for line in lines if line.startswith(("FAILED ", "ERROR "))]
    return done.returncode, "".join(failures[:1]).rpartition("::")[2].partition("[")[0]


def catcher(tree, mutant, warm):
    """The test that catches this mutant, or None."""
    path = tree / mutant.file
    source, before = path.read_bytes(), path.stat()
    path.write_text(source.decode().replace(mutant.old, mutant.new), encoding="utf-8")
    # numba does not recompile a caller when a function in another file changes.
    is_compiled = any(warm.rglob(f"{path.stem}.*.nbi"))
    with tempfile.TemporaryDirectory() as empty:
        code, test = run_tests(tree, mutant.tests, empty if is_compiled else warm)
    path.write_bytes(source)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))  # The warm cache stays valid.
    return test if code == TESTS_FAILED else None


def main(words):
    mutants = [each for each in load_mutants() if not words or any(w in each.name for w in words)]
    if not mutants:
        sys.exit(f"no mutant's name holds any of: {', '.join(words)}")
    if faults := list(filter(None, map(fault, mutants))):
        sys.exit("\n".join(faults))
    with tempfile.TemporaryDirectory() as folder:
        tree, warm = Path(folder, "tree"), Path(folder, "numba")
        for part in COPIED:
            shutil.copytree(ROOT / part, tree / part, ignore=shutil.ignore_patterns("__pycache__"))
        for part in ("conftest.py", "pyproject.toml", "README.md"):
            shutil.copy(ROOT / part, tree)
        for tests in dict.fromkeys(mutant.tests for mutant in mutants):
            if run_tests(tree, tests, warm)[0] != 0:
                sys.exit(f"{' '.join(tests)} fails without any mutant: mend that first")
        caught = 0
        for mutant in mutants:
            test = catcher(tree, mutant, warm)
            caught += test is not None
            fate = "SURVIVED" if test is None else f"caught by {test}"
            print(f"{mutant.name}: {fate}", flush=True)
    print(f"{caught} of {len(mutants)} mutants caught")
    return int(caught < len(mutants))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
