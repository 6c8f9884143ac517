"""How closely split keeps a time limit on the paper's largest instance, and its peak memory."""

import resource

from common import gap_of, warm_up

import qaptheory as qt

LIMIT = 60


def peak() -> str:
    return f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9:.2f} GB"  # Linux


if __name__ == "__main__":
    warm_up()
    instance = qt.load("dre90")
    result = qt.solve(instance, time_limit=LIMIT)
    print(
        f"limit {LIMIT} s: stopped after {result.seconds:.1f} s and {result.details['iterations']} "
        f"steps, gap {gap_of(instance, result.cost):.1f}%, peak {peak()}",
        flush=True,
    )
    qt.solve(instance, max_iterations=1)
    print(f"one exact step and the bound, as in a run with no limit: peak {peak()}")
