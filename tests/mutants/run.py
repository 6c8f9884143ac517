"""Break the geometry layer in one place at a time, and require that its tests notice.

Usage: python tests/mutants/run.py [WORD ...]. Words choose the mutants whose names hold them.
Only a temporary copy of the tree is ever changed. Exits 1 if a mutant survives.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LAYER, TESTS = Path("qaptheory/geometry"), Path("tests/geometry")
TESTS_FAILED = 1  # pytest's exit code; any other failure is not a catch
TIME_LIMIT = 600


def load_mutants():
    """Each mutant as (module, name, old text, new text)."""
    table = tomllib.loads(Path(__file__).with_name("mutants.toml").read_text(encoding="utf-8"))
    return [
        (LAYER / f"{module}.py", f"{module}: {name}", *change)
        for module, changes in table.items()
        for name, change in changes.items()
    ]


def run_tests(tree):
    """pytest's exit code in the copy, and the first test that failed."""
    # With no cached bytecode, a mutant of the same length and second cannot be overlooked.
    environment = os.environ | {"PYTHONPATH": str(tree), "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, "-m", "pytest", "-xq", "--tb=no", "-p", "no:cacheprovider", TESTS]
    done = subprocess.run(
        command, cwd=tree, env=environment, capture_output=True, text=True, timeout=TIME_LIMIT
    )
    failures = [line.split()[1] for line in done.stdout.splitlines() if line.startswith("FAILED")]
    return done.returncode, "".join(failures).partition("::")[2].partition("[")[0]


def catcher(tree, module, old, new):
    """The test that catches this mutant, or None."""
    path = tree / module
    source = path.read_text(encoding="utf-8")
    if source.count(old) != 1:
        sys.exit(f"{module} must hold {old!r} exactly once: update mutants.toml")
    path.write_text(source.replace(old, new), encoding="utf-8")
    code, test = run_tests(tree)
    path.write_text(source, encoding="utf-8")
    return test if code == TESTS_FAILED else None


def main(words):
    mutants = [each for each in load_mutants() if not words or any(w in each[1] for w in words)]
    if not mutants:
        sys.exit(f"no mutant's name holds any of: {', '.join(words)}")
    with tempfile.TemporaryDirectory() as folder:
        tree = Path(folder)
        for part in ("qaptheory", TESTS):
            shutil.copytree(ROOT / part, tree / part, ignore=shutil.ignore_patterns("__pycache__"))
        for part in ("conftest.py", "pyproject.toml"):
            shutil.copy(ROOT / part, tree)
        if run_tests(tree)[0] != 0:
            sys.exit(f"{TESTS} fails without any mutant: mend that first")
        caught = 0
        for module, name, old, new in mutants:
            test = catcher(tree, module, old, new)
            caught += test is not None
            print(f"{name}: {'SURVIVED' if test is None else f'caught by {test}'}", flush=True)
    print(f"{caught} of {len(mutants)} mutants caught")
    return int(caught < len(mutants))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
