import pytest

from qaptheory.cli.app import run


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    """Each test works in an empty folder, with an empty cache and no data folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("QAPTHEORY_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("QAPTHEORY_DATA", raising=False)
    return tmp_path / "cache"


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file


@pytest.fixture
def as_text():
    """An instance in QAPLIB's layout."""

    def text(instance):
        rows = [" ".join(map(str, row)) for row in [*instance.A, *instance.B]]
        return "\n".join([str(instance.n), *rows, ""])

    return text


@pytest.fixture
def cli(capsys):
    def call(*arguments):
        code = run([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return call
