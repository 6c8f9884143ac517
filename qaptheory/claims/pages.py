"""The manual's ledger and errata, from the claims: ``python -m qaptheory.claims.pages docs``.

They hold the expected verdicts and no measurement, so they are the same on every machine.
"""

import re
import sys
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from qaptheory.claims.claim import Verdict
from qaptheory.claims.ledger import all_claims, by_section, find
from qaptheory.claims.verdicts import describe

PAGES = ("ledger.md", "errata.md")


def _escaped(text: str) -> str:
    return re.sub(r"([*_|])", r"\\\1", text)


def _link(name: str) -> str:
    """A link to a claim's heading in the ledger, whose anchor drops dots and slashes."""
    return f"[`{name}`](ledger.md#{re.sub(r'[./]', '', name)})"


def render(page: str) -> str:
    environment = Environment(
        loader=PackageLoader("qaptheory.claims"),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"plain": _escaped, "link": _link, "row": describe}
    claims = all_claims()
    text = environment.get_template(f"{page}.jinja").render(
        sections=by_section(),
        claims=claims,
        results=[claim for claim in claims if re.fullmatch(r"(lemma|prop|thm|cor)[^/]+", claim.id)],
        Verdict=Verdict,
        find=find,
    )
    return re.sub(r"\n{3,}", "\n\n", text).rstrip() + "\n"


if __name__ == "__main__":
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else "docs")
    for name in PAGES:
        (folder / name).write_text(render(name), encoding="utf-8")
