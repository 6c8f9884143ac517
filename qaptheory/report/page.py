"""report.html: one file that needs no network, script or font of its own."""

import base64
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from latex2mathml.converter import convert
from markupsafe import Markup

import qaptheory
from qaptheory.claims.claim import Verdict
from qaptheory.claims.verdicts import Row
from qaptheory.report.exhibits import Exhibits
from qaptheory.report.graph import draw
from qaptheory.report.study_tables import PAIRING_NOTE, comparison, means
from qaptheory.report.style import Picture
from qaptheory.studies.conclusions import CONCLUSIONS, Conclusion, Finding

# What latex2mathml does not know, or sets without its spaces.
_RESPELLINGS = {
    r"\arg": r"\mathrm{arg}",
    r"\Longrightarrow": r"\;\Longrightarrow\;",
    r"\implies": r"\;\implies\;",
    r"\iff": r"\;\iff\;",
    " : ": r"\;:\;",
    r"\qquad": r"\quad",
}
_BAR_OR_SLASH = re.compile(r"<mo[^>]*>(&#x0007C;|&#x0002F;)</mo>")
_OPERATOR_NAME = re.compile(r"\\(?:operatorname|mathrm)\{(?:tr|diag|conv)\}(?= )")


@dataclass(frozen=True)
class Contents:
    """The pictures are read back from ``folder``, and the recorded ones from its subfolder."""

    rows: list[Row]
    bounds: list[Picture]
    quick: list[Exhibits]
    recorded: list[Exhibits]
    failures: list[str]
    folder: Path

    @property
    def unexpected(self) -> list[Row]:
        return [row for row in self.rows if not row["as_expected"]]


def render(contents: Contents) -> str:
    environment = Environment(
        loader=PackageLoader("qaptheory.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"math": _mathml, "comparison": comparison, "means": means}
    environment.tests["theorem"] = lambda row: re.fullmatch(r"(thm|cor)-[^/]*", row["id"])

    def embedded(picture: Picture, shipped: bool) -> str:
        path = contents.folder / ("recorded" if shipped else "") / f"{picture.name}.png"
        return "data:image/png;base64," + base64.b64encode(path.read_bytes()).decode()

    studies = contents.quick + contents.recorded
    counts = Counter(row["verdict"] for row in contents.rows)
    return environment.get_template("report.html").render(
        contents=contents,
        version=qaptheory.__version__,
        by_id={row["id"]: row for row in contents.rows},
        counts={str(verdict): counts[verdict] for verdict in Verdict},
        drawing=draw(contents.rows),
        embedded=embedded,
        findings=_by_conclusion(studies),
        pairing_note=PAIRING_NOTE,
        topics=_topics(studies),
    )


def _mathml(formula: str) -> Markup:
    """Formulas come from the package's own claims, never from a user's file.

    A line may break only between the parts of a formula, so each part is set on its own.
    """
    for command, spelling in _RESPELLINGS.items():
        formula = formula.replace(command, spelling)
    formula = _OPERATOR_NAME.sub(r"\g<0>\\,", formula)
    parts = (part for part in formula.split(r"\quad") if part.strip())
    mathml = "".join(convert(part, display="block") for part in parts)
    return Markup(_BAR_OR_SLASH.sub(r'<mo stretchy="false" lspace="0" rspace="0">\1</mo>', mathml))


def _by_conclusion(studies: list[Exhibits]) -> dict[Conclusion, list[tuple[Exhibits, Finding]]]:
    found = {
        conclusion: [
            (study, finding)
            for study in studies
            for finding in study.findings
            if finding.conclusion == conclusion
        ]
        for conclusion in CONCLUSIONS
    }
    return {conclusion: findings for conclusion, findings in found.items() if findings}


def _topics(studies: list[Exhibits]) -> list[list[Exhibits]]:
    """The studies that have pictures, with those that vary the same parameters side by side."""
    topics: dict[tuple[str, ...], list[Exhibits]] = {}
    for study in studies:
        if study.pictures:
            varied = tuple(name for series in study.results.spec.series for name in series.grid)
            topics.setdefault(varied, []).append(study)
    return list(topics.values())
