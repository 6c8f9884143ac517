"""Gives each lesson a link to itself as a notebook that needs no other file."""

import re
from pathlib import Path

import jupytext
import nbformat

_LESSON = re.compile(r"lessons/\d")


def notebook_of(lesson: Path) -> nbformat.NotebookNode:
    """The lesson, with the drawing aids in a folded cell in place of their import."""
    text = re.sub(r"^from course import .*\n", "", lesson.read_text(encoding="utf-8"), flags=re.M)
    notebook = jupytext.reads(text, fmt="py:percent")
    aids = lesson.with_name("course.py").read_text(encoding="utf-8").strip()
    folded = {"jupyter": {"source_hidden": True}}
    notebook.cells.insert(1, nbformat.v4.new_code_cell(aids, metadata=folded))
    notebook.metadata.pop("jupytext", None)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":  # The manual's other pages do not travel with it.
            cell.source = re.sub(r"\[([^]]+)\]\(\.\./[^)]+\)", r"\1 (in the manual)", cell.source)
    return notebook


def _link(app, name: str, source: list[str]) -> None:
    if _LESSON.match(name):
        link = f'<p><a href="{Path(name).name}.ipynb" download>Download as a notebook</a></p>'
        source[0] = re.sub(r"^# # .*\n", rf"\g<0>#\n# {link}\n", source[0], count=1, flags=re.M)


def _write(app, error: Exception | None) -> None:
    for name in filter(_LESSON.match, () if error else app.env.found_docs):
        notebook = notebook_of(Path(app.env.doc2path(name)))
        nbformat.write(notebook, Path(app.outdir, f"{name}.ipynb"))


def setup(app) -> None:
    app.connect("source-read", _link)
    app.connect("build-finished", _write)
