"""The mutants still fit the source. Whether the tests catch them is for run.py."""

import runpy
from pathlib import Path


def test_every_mutant_can_be_planted():
    runner = runpy.run_path(str(Path(__file__).with_name("run.py")))
    mutants = runner["load_mutants"]()
    assert mutants
    assert not list(filter(None, map(runner["fault"], mutants)))
