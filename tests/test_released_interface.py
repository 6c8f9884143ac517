"""A program written against release 7e9de26 keeps working. That release wrote the JSON file."""

import inspect
import json
import pkgutil
from pathlib import Path

import pytest

from qaptheory.cli.app import run

RELEASED = json.loads(Path(__file__).with_name("released-interface.json").read_text("utf-8"))


@pytest.mark.parametrize("name", RELEASED["names"])
def test_a_released_call_still_binds_to_the_same_parameters(name):
    value, released = pkgutil.resolve_name(name), RELEASED["names"][name]
    if released is None:
        return
    today = inspect.signature(value).parameters
    for place, (parameter, kind, default) in enumerate(released):
        if kind == "POSITIONAL_OR_KEYWORD":
            assert list(today)[place] == parameter
        assert today[parameter].kind.name in (kind, "POSITIONAL_OR_KEYWORD")
        assert default is None or today[parameter].default is not inspect.Parameter.empty
    added = today.keys() - {parameter for parameter, *_ in released}
    assert all(today[parameter].default is not inspect.Parameter.empty for parameter in added)


@pytest.mark.parametrize("command", RELEASED["commands"])
def test_a_released_command_keeps_its_flags(command, capsys):
    assert run([*command.split(), "--help"]) == 0
    words = capsys.readouterr().out.replace(",", " ").split()
    assert set(RELEASED["commands"][command]) <= set(words)
