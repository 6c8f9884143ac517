"""Claims and their rows as plain text, for ``verify`` and ``explain``."""

import textwrap
from collections import Counter
from collections.abc import Sequence

from qaptheory.claims.checks import Evidence
from qaptheory.claims.claim import Claim
from qaptheory.claims.comparing import Outcome
from qaptheory.claims.ledger import all_claims, select
from qaptheory.claims.verdicts import Row, describe

LESSONS = {
    1: "what an error bound is",
    2: "from a permutation to a rank-one matrix",
    3: "Theorem 3.6, one proposition at a time",
    4: "how it breaks",
    5: "from error bound to exact penalty",
    6: "EPalm at work",
}
MARGIN = 12


def _columns(lines: Sequence[Sequence[str]], left: int) -> list[str]:
    """Align a table: so many columns to the left, and the rest to the right."""
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if place < left else cell.rjust(width)
            for place, (cell, width) in enumerate(zip(line, widths, strict=True))
        ).rstrip()
        for line in lines
    ]


def _refuted(twins: list[Row]) -> int:
    return sum(twin["outcome"] == Outcome.VIOLATED for twin in twins)


def _cells(row: Row) -> list[str]:
    return [
        row["id"],
        row["verdict"] + ("" if row["as_expected"] else " (!)"),
        row["evidence"],
        "" if row["worst_ratio"] is None else f"{row['worst_ratio']:.3g}",
        *(str(row["probes"][count]) if row["checks"] else "" for count in ("decided", "undecided")),
        f"{_refuted(row['twins'])}/{len(row['twins'])}" if row["twins"] else "",
    ]


def _grounds(row: Row) -> list[str]:
    lines = ["", f"{row['id']}: {row['title']}" + (f" ({row['scope']})" if row["scope"] else "")]
    for check in row["checks"]:
        counts = check["probes"]
        tried = f"{counts['admissible']} of {counts['drawn']} probes met the hypotheses"
        if check["evidence"] == Evidence.EXACT:
            tried = f"{counts['drawn']} exact case{'s' * (counts['drawn'] != 1)}"
        undecided = f", {counts['undecided']} undecided" if counts["undecided"] else ""
        lines.append(f"  {check['label']}: {check['outcome']}; {tried}{undecided}")
        lines += [f"    {check['detail']}"] if check["detail"] else []
    for twin in row["twins"]:
        fate = "refuted at probe" if _refuted([twin]) else "NOT refuted by probe"
        lines.append(f"  false twin '{twin['label']}': {fate} {twin['probes']['drawn']}")
    return lines + ([] if row["checks"] else [f"  {row['note']}"])


def ledger_text(rows: list[Row], with_grounds: bool) -> str:
    header = ["claim", "verdict", "evidence", "worst ratio", "decided", "undecided", "twins"]
    lines = _columns([header, *map(_cells, rows)], left=3)
    for row in rows if with_grounds else []:
        lines += _grounds(row)
    verdicts = ", ".join(f"{v}: {k}" for v, k in Counter(row["verdict"] for row in rows).items())
    twins = [twin for row in rows for twin in row["twins"]]
    lines += ["", f"{verdicts}. False twins refuted: {_refuted(twins)} of {len(twins)}."]
    problems = [f"UNEXPECTED {row['id']}: {text}" for row in rows for text in row["problems"]]
    return "\n".join(lines + (problems or ["Every verdict is the expected one."]))


def index_text() -> str:
    lines = [[claim.id, claim.expected, claim.title] for claim in all_claims()]
    return "\n".join(_columns(lines, left=3))


def explanation(claim: Claim, width: int) -> str:
    """The statement and its recorded verdict. Nothing is run."""
    evidence = f"; {claim.evidence} evidence" if claim.checks else ""
    fields = {
        "Hypotheses": describe(claim)["hypotheses"],
        "Verdict": [f"{claim.expected}{evidence}" + (f" ({claim.scope})" if claim.scope else "")],
        "Note": [describe(claim)["note"]],
        "Corrected": [claim.correction],
        "False twins": ["; ".join(twin.label for twin in claim.false_twins)],
        "Rests on": [", ".join(claim.rests_on)],
        "Used by": [", ".join(other.id for other in all_claims() if claim.id in other.rests_on)],
        "Parts": [f"{part.id} ({part.expected})" for part in select(claim.id) if part is not claim],
        "Lesson": [f"{claim.lesson}: {LESSONS[claim.lesson]}"],
        "Check it": [f"qaptheory verify {claim.id}" if claim.checks else ""],
    }

    def wrapped(text: str, first: str = "", margin: int = 0) -> str:
        return textwrap.fill(
            text,
            width,
            initial_indent=first.ljust(margin),
            subsequent_indent=" " * margin,
            break_on_hyphens=False,
            break_long_words=False,
        )

    head = [
        f"{claim.id}: {claim.title}",
        wrapped(describe(claim)["statement"]),
        wrapped(describe(claim)["formula_text"], "", 4),
    ]
    body = [
        wrapped(text, "" if place else name, MARGIN + 1)
        for name, texts in fields.items()
        for place, text in enumerate(texts)
        if text
    ]
    return "\n\n".join([*head, "\n".join(body)])


def replay_text(row: Row) -> str:
    name = "false twin" if row["is_twin"] else "check"
    saved = "as saved" if row["as_expected"] else f"UNEXPECTED, saved as {row['saved']}"
    detail = f"; {row['detail']}" if row["detail"] else ""
    return f"{row['id']}, {name} '{row['check']}': {row['outcome']} ({saved}){detail}"
