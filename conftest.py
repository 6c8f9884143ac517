"""Settings shared by tests/ and paper_checks/: seeded Hypothesis, one BLAS thread, data files."""

from pathlib import Path

import pytest
import scipy.linalg  # noqa: F401  (loads SciPy's own BLAS, so that the limit below covers it)
from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# The matrices here are small: more threads only wait for each other.
threadpool_limits(1)


@pytest.fixture(scope="session")
def benchmark_files():
    """The folder of QAPLIB and Drezner files, which the project does not carry."""
    folder = Path(__file__).resolve().parent.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("needs the benchmark files in ../shared/data")
    return folder


@pytest.fixture(scope="session", autouse=True)
def _no_user_data(tmp_path_factory):
    """Keep the user's own data folder and download cache out of the tests."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("QAPTHEORY_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.delenv("QAPTHEORY_DATA", raising=False)
        yield
