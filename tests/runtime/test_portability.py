"""What would fail on Windows and can be seen in the source."""

import ast
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FILES = [
    path
    for folder in ("qaptheory", "paper_checks", "docs")
    for path in sorted((ROOT / folder).rglob("*.py"))
]
POSIX_ONLY = {"resource", "fcntl", "pty", "termios", "pwd", "grp"}


def uses_the_locale(node):
    if not isinstance(node, ast.Call):
        return False
    keywords = {keyword.arg for keyword in node.keywords}
    method, function = getattr(node.func, "attr", None), getattr(node.func, "id", None)
    if keywords & {"encoding", "fileobj", None}:
        return False
    if function == "open" or (method == "open" and len(node.args) <= 1):
        modes = node.args[1:2] if function else node.args
        if method and modes and not isinstance(modes[0], ast.Constant):
            return False  # not a path's method
        return not any("b" in getattr(mode, "value", "b") for mode in modes)
    needed = {"read_text": 1, "write_text": 2}.get(method, 0)
    return len(node.args) < needed


def test_the_check_sees_what_it_should():
    calls = (
        'open(p); p.open("w"); p.read_text(); p.write_text(t); open(p, "rb"); p.read_text("utf8")'
    )
    found = [uses_the_locale(line.value) for line in ast.parse(calls).body]
    assert found == [True, True, True, True, False, False]


def test_text_files_name_their_encoding_and_imports_exist_everywhere():
    faults = []
    for path in FILES:
        tree = ast.parse(path.read_text(encoding="utf-8"))
        nodes = list(filter(uses_the_locale, ast.walk(tree)))
        nodes += [
            node
            for node in tree.body
            if isinstance(node, ast.Import) and POSIX_ONLY & {name.name for name in node.names}
        ]
        faults += [f"{path.relative_to(ROOT)}:{node.lineno}" for node in nodes]
    assert not faults, "\n".join(faults)
