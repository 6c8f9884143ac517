"""How long each method goes on after its time limit, and after SIGTERM. Not for Windows.

The instances are random, and each case is a process of its own.
"""

import argparse
import signal
import subprocess
import sys
import time

import numpy as np
from common import markdown_table

import qaptheory as qt

CASES = (
    "split:30 split:60 split:100 epalm:30 epalm:60 epalm:100 exact:30 exact:60 bound:30 bound:60 "
    "bound:100 tabu:256 tabu:1000 scipy:256 scipy:1000 gurobi:14"
)


def call(method: str, instance: qt.Instance, limit: float) -> None:
    if method == "bound":
        qt.lower_bound(instance, time_limit=limit)
    else:
        qt.solve(instance, method, time_limit=limit)


def serve(case: str, limit: float) -> None:
    """Print the seconds of a call with the limit, and a line when a second call has returned."""
    method, n = case.split(":")
    call(method, qt.load("planted8"), 0.5)  # loads the machine code
    instance = qt.Instance(*np.random.default_rng(0).integers(100, size=(2, int(n), int(n))))
    start = time.perf_counter()
    call(method, instance, limit)
    print(time.perf_counter() - start, flush=True)
    call(method, instance, 3600)
    print("returned", flush=True)


def measure(case: str, limit: float) -> list[str]:
    command = [sys.executable, __file__, case, "--limit", str(limit), "--serve"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as process:
        seconds = process.stdout.readline()
        time.sleep(limit)
        process.send_signal(signal.SIGTERM)
        start = time.perf_counter()
        returned = process.stdout.readline()
        after_signal = time.perf_counter() - start
    return [
        *case.split(":"),
        f"{float(seconds) - limit:.2f}" if seconds else "failed",
        f"{after_signal:.2f}" if returned else "ended before it, or failed",
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="METHOD:N", default=CASES.split())
    parser.add_argument("--limit", type=float, default=1, help="seconds, also before the signal")
    parser.add_argument("--serve", action="store_true", help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.serve:
        serve(*given.cases, given.limit)
    else:
        header = "method", "n", f"past a limit of {given.limit:g} s", "after SIGTERM, s"
        markdown_table(header, (measure(case, given.limit) for case in given.cases))
