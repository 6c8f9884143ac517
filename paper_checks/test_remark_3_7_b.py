"""Remark 3.7(b): no bound like (3.1) at rank two. test_beyond.py has the bounds that do hold."""

import pytest

from qaptheory.claims.ledger import select


@pytest.mark.parametrize("claim", select("remark-3.7/b"), ids=str)
def test_verdict(claim, confirm):
    confirm(claim)
