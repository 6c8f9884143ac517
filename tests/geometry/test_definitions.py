import pickle
import pydoc

import pytest
from matplotlib.mathtext import MathTextParser

from qaptheory import geometry
from qaptheory.geometry.base import MatrixSet

PUBLIC = [getattr(geometry, name) for name in geometry.__all__]
SETS = [each for each in PUBLIC if isinstance(each, MatrixSet)]
SETS += [geometry.rank_at_most(2), geometry.rank_at_most(12, psd=True)]


@pytest.mark.parametrize("region", SETS, ids=str)
def test_help_gives_the_definition_in_words_and_as_a_formula(region):
    symbol, formula, words = region.definition
    shown = " ".join(pydoc.render_doc(region).split())
    assert words in shown
    assert f"{symbol} = {formula}" in shown
    assert pickle.loads(pickle.dumps(region)).__doc__ == region.__doc__


@pytest.mark.parametrize("region", SETS, ids=str)
def test_a_formula_is_valid_latex(region):
    equation = "{} = {}".format(*region.definition)
    equation = equation.replace(r"\le ", r"\leq ").replace(r"\ge ", r"\geq ")  # all that it lacks
    assert MathTextParser("path").parse(f"${equation}$").width > 0


def test_no_two_sets_share_a_symbol_or_a_definition():
    for field in zip(*(region.definition for region in SETS), strict=True):
        assert len(set(field)) == len(SETS)
