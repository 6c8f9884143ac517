"""The ledger: every claim, found in ``statements/`` and run in parallel."""

import difflib
import pkgutil
import re
from collections.abc import Callable, Sequence
from functools import cache
from importlib import import_module
from importlib.util import find_spec

from threadpoolctl import threadpool_limits

from qaptheory.claims import statements
from qaptheory.claims.claim import Claim
from qaptheory.claims.verdicts import Row, examine
from qaptheory.errors import InputError

PAPER = "qaptheory.paper"
# A module of statements/ belongs to the section that its name starts with.
SECTIONS = {
    "section1": "Reformulations",
    "section2": "Calmness",
    "section3": "Error bounds",
    "section4": "Exact penalties",
    "section5": "The algorithm",
    "tables": "The tables",
    "beyond": "Beyond the paper",
}


@cache
def by_section() -> dict[str, tuple[Claim, ...]]:
    """The claims under each section's title, in the order of the files and within them."""
    found: dict[str, tuple[Claim, ...]] = dict.fromkeys(SECTIONS.values(), ())
    for section in import_module(PAPER).SECTIONS:
        if find_spec(f"{PAPER}.{section}") is None:
            continue
        package = import_module(f"{PAPER}.{section}")
        modules = [import_module(f"{package.__name__}.{name}") for name in package.FILES]
        found[package.TITLE] = tuple(
            value
            for module in modules
            for value in vars(module).values()
            if isinstance(value, Claim)
        )
    ported = {claim.id for claims in found.values() for claim in claims}
    for name in sorted(module.name for module in pkgutil.iter_modules(statements.__path__)):
        if not name.startswith("_"):
            titles = [title for prefix, title in SECTIONS.items() if name.startswith(prefix)]
            if not titles:
                raise ImportError(f"statements/{name}.py must start with one of {list(SECTIONS)}")
            found[titles[0]] += tuple(
                c
                for c in import_module(f"{statements.__name__}.{name}").CLAIMS
                if c.id not in ported
            )
    return {title: claims for title, claims in found.items() if claims}


def all_claims() -> list[Claim]:
    return [claim for claims in by_section().values() for claim in claims]


def find(name: str) -> Claim:
    """The claim with this id. A mistyped one is answered with the nearest."""
    claims = {claim.id: claim for claim in all_claims()}
    if name in claims:
        return claims[name]
    spelling = re.sub(r"[\s_-]+", "-", name.strip().lower())
    for word, short in (("theorem", "thm"), ("proposition", "prop"), ("corollary", "cor")):
        spelling = spelling.replace(word, short)
    nearest = [known for known in claims if known == spelling or known.endswith(f"-{spelling}")]
    nearest = nearest or difflib.get_close_matches(spelling, claims, n=3, cutoff=0.5)
    hint = f"did you mean {' or '.join(nearest)}?" if nearest else "`qaptheory explain` lists them"
    raise InputError(f"there is no claim {name!r}: {hint}")


def select(*names: str) -> list[Claim]:
    """These claims with their parts, in ledger order: ``thm-3.6`` brings ``thm-3.6/3.10a``."""
    prefixes = tuple(f"{find(name).id}/" for name in names)
    return [claim for claim in all_claims() if f"{claim.id}/".startswith(prefixes)]


def run_ledger(
    claims: Sequence[Claim] | None = None,
    *,
    seed: int = 0,
    thorough: bool = False,
    jobs: int = 2,
    on_row: Callable[[Row], None] | None = None,
) -> list[Row]:
    """A JSON-able row for each of these claims of the ledger. ``on_row`` gets each when done."""
    from joblib import Parallel, delayed

    if seed < 0:
        raise InputError(f"the seed must be 0 or more, not {seed}")
    if jobs < 1:
        raise InputError(f"the number of jobs must be 1 or more, not {jobs}")
    claims = all_claims() if claims is None else claims
    sections = {claim.id: title for title, group in by_section().items() for claim in group}
    # Starting workers takes longer than checking a few claims.
    workers = min(jobs, len(claims)) if thorough or len(claims) > 4 else 1
    pool = Parallel(n_jobs=max(workers, 1), return_as="generator_unordered", batch_size=1)
    rows = {}
    for row in pool(delayed(_examine_alone)(claim.id, seed, thorough) for claim in claims):
        rows[row["id"]] = row | {"section": sections[row["id"]]}
        if on_row is not None:
            on_row(rows[row["id"]])
    return [rows[claim.id] for claim in claims]


def _examine_alone(name: str, seed: int, thorough: bool) -> Row:
    """A worker gets the id: in a pickled claim, the sets are copies that ``is`` tells apart."""
    claim = find(name)
    with threadpool_limits(1):  # The matrices are tiny: threads would only wait for each other.
        return examine(claim, seed, thorough)
