import pytest

from qaptheory.studies.execute import execute
from qaptheory.studies.plan import plan
from qaptheory.studies.spec import load_spec
from qaptheory.studies.store import Store


@pytest.fixture
def write_spec(tmp_path):
    def write(text, name="study.toml"):
        path = tmp_path / name
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def tasks_of(write_spec):
    return lambda text: plan(load_spec(write_spec(text)))


@pytest.fixture
def warnings_seen():
    return []


@pytest.fixture
def store(tmp_path, warnings_seen):
    return Store(tmp_path / "records", warnings_seen.append)


@pytest.fixture
def in_process():
    """Workers that need no new process, which takes longer to start than a toy run."""
    return lambda tasks: ((task, execute(task, 1)) for task in tasks)
