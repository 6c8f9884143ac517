"""What the benchmarks share: one thread, a best-of timer and Markdown output."""

import time
from collections.abc import Callable, Iterable, Sequence

import scipy.linalg  # noqa: F401  (loads SciPy's own BLAS, so that the limit below covers it)
from threadpoolctl import threadpool_limits

threadpool_limits(1)


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print each row as it arrives."""
    print("|", " | ".join(header), "|")
    print("|---" * len(header) + "|")
    for row in rows:
        print("|", " | ".join(map(str, row)), "|", flush=True)
