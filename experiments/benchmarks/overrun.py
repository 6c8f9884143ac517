"""How long each method goes on after its time limit, and after SIGTERM.

Usage: overrun.py [METHOD:N ...], on random instances. Each case is a process of its own.
"""

import signal
import subprocess
import sys
import time

import numpy as np
from common import markdown_table

import qaptheory as qt

LIMIT = 1.0
CASES = (
    "split:30 split:60 split:100 epalm:30 epalm:60 epalm:100 exact:30 exact:60 bound:30 bound:60 "
    "bound:100 tabu:256 tabu:1000 scipy:256 scipy:1000 gurobi:14"
)


def call(method: str, instance: qt.Instance, limit: float) -> None:
    if method == "bound":
        qt.lower_bound(instance, time_limit=limit)
    else:
        qt.solve(instance, method, time_limit=limit)


def serve(method: str, n: str) -> None:
    """Print the seconds of a call with the limit, and a line when a second call has returned."""
    call(method, qt.load("planted8"), LIMIT)  # loads the machine code
    instance = qt.Instance(*np.random.default_rng(0).integers(100, size=(2, int(n), int(n))))
    start = time.perf_counter()
    call(method, instance, LIMIT)
    print(time.perf_counter() - start, flush=True)
    call(method, instance, 3600)
    print("returned", flush=True)


def measure(case: str) -> list[str]:
    command = [sys.executable, __file__, "--serve", *case.split(":")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as process:
        seconds = process.stdout.readline()
        time.sleep(LIMIT)
        process.send_signal(signal.SIGTERM)
        start = time.perf_counter()
        returned = process.stdout.readline()
        after_signal = time.perf_counter() - start
    return [
        *case.split(":"),
        f"{float(seconds) - LIMIT:.2f}" if seconds else "failed",
        f"{after_signal:.2f}" if returned else "failed",
    ]


if __name__ == "__main__":
    if sys.argv[1:2] == ["--serve"]:
        serve(*sys.argv[2:])
    else:
        header = "method", "n", f"past a limit of {LIMIT:g} s", "after SIGTERM, s"
        markdown_table(header, map(measure, sys.argv[1:] or CASES.split()))
