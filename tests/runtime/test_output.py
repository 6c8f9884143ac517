"""Standard output under a Windows code page, and on a full disk."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from qaptheory.cli.streams import _in_ascii


def command(*arguments, encoding, **settings):
    return subprocess.run(
        [sys.executable, "-m", "qaptheory", *map(str, arguments)],
        env=os.environ | {"PYTHONIOENCODING": encoding},
        encoding=encoding,
        **({"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | settings),
    )


@pytest.mark.parametrize(
    ("text", "spelled"),
    [
        ("d(Y, Γ) ≤ 2", r"d(Y, {\Gamma}) <= 2"),
        ("VᵀV₁", "V^TV_1"),
        ("𝒴", r"{\mathscr{Y}}"),
        ("Ȳ, Y\u0305", "Y_bar, Y_bar"),
        ("한", r"\ud55c"),
        ("工", r"\u5de5"),
        ("\udcff", r"\udcff"),
    ],
)
def test_a_character_is_spelled_out(text, spelled):
    assert "".join(map(_in_ascii, text)) == spelled


def test_a_statement_is_printed_in_a_code_page():
    ended = command("explain", "prop-3.3", encoding="cp1252")
    assert (ended.returncode, ended.stderr) == (0, "")
    assert r"\Gamma" in ended.stdout


def test_a_chinese_file_name_loses_no_result(tmp_path):
    path = tmp_path / "工厂.dat"
    path.write_text("2\n0 1\n1 0\n0 3\n3 0\n", encoding="utf-8")
    solve = ["solve", path, "--method", "scipy", "--time-limit", 0.01]
    assert r"\u5de5\u5382" in command(*solve, encoding="cp437", check=True).stdout
    assert json.loads(command(*solve, "--json", encoding="cp1252").stdout)["instance"] == "工厂"


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_output_that_cannot_be_written_is_an_error_in_one_line():
    with open("/dev/full", "wb") as full:
        ended = command("--version", encoding="utf-8", stdout=full)
    assert ended.returncode == 2
    (line,) = ended.stderr.splitlines()
    assert "No space left" in line
