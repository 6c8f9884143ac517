"""One step of each solver against its two bare matrix products, and the solvers' memory.

Steps and products alternate, and each figure is a median. Run it on a quiet machine.
"""

import statistics
import tracemalloc

import numpy as np
from common import markdown_table, seconds_of

import qaptheory as qt
from qaptheory.problem.lifting import cost_matrix
from qaptheory.solvers.epalm import EPalmOptions, spectral_norm
from qaptheory.solvers.face import TrackingProjector
from qaptheory.solvers.lagrangian import AugmentedLagrangian
from qaptheory.solvers.lbfgs import LBFGS
from qaptheory.solvers.reduction import reduce
from qaptheory.solvers.schedule import SHORT_STEP
from qaptheory.solvers.split import SplitOptions
from qaptheory.solvers.splitting import Splitting

RNG = np.random.default_rng(0)


def random_instance(n):
    upper = np.triu(RNG.integers(100, size=(2, n, n)), 1)
    return qt.Instance(*(upper + upper.transpose(0, 2, 1)))


def bare_products(rows, rank, p, dtype):
    """V'V and Q M into arrays that exist already."""
    Q = RNG.standard_normal((rows, p)).astype(dtype)
    V, M, out = Q[:rank], np.empty((p, p), dtype), np.empty_like(Q)
    return lambda: (np.matmul(V.T, V, out=M), np.matmul(Q, M, out=out))


def compared(steps, products):
    step, product = statistics.median(steps), statistics.median(products)
    return [f"{1e3 * step:.1f}", f"{1e3 * product:.1f}", f"{step / product:.2f}"]


def epalm_row(n=26):
    instance, options = random_instance(n), EPalmOptions()
    p, m = n * n, options.rows(n)
    G = cost_matrix(instance)
    lagrangian = AugmentedLagrangian(G / spectral_norm(G), rho=1e-3, beta=1.0)
    search = LBFGS(RNG.standard_normal((m, p)) * np.sqrt(n / (m * p)), options.lbfgs_memory)
    search.minimise(lagrangian, 0, max_steps=2 * options.lbfgs_memory)  # fills the memory
    bare = bare_products(m, m, p, np.float64)
    steps, products = [], []
    for _ in range(9):
        lagrangian.update_multipliers(search.x)
        before = lagrangian.evaluations
        seconds = seconds_of(lambda: search.minimise(lagrangian, 0, max_steps=40))
        steps.append(seconds / (lagrangian.evaluations - before))
        products += [seconds_of(bare) for _ in range(10)]
    return ["EPalm", n, m, *compared(steps, products)]


def split_row(n):
    state = Splitting(reduce(random_instance(n)), SHORT_STEP, np.float32)
    state.project = tracker = TrackingProjector(state.V, SplitOptions().rows(n), RNG)
    for _ in range(30):  # the block reaches its full width
        state.advance()
    bare = bare_products(len(tracker.block), len(state.V), n * n, np.float32)
    steps, products = zip(
        *((seconds_of(state.advance), seconds_of(bare)) for _ in range(5)), strict=True
    )
    return ["split", n, len(tracker.block), *compared(steps, products)]


def peak_bytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def epalm_memory(n=26):
    """The peak, less the L-BFGS pairs, in p x p arrays of float64."""
    options, instance = EPalmOptions(), random_instance(n)
    pairs = 4 * 2 * options.lbfgs_memory * options.rows(n) * n * n
    qt.solve(random_instance(4), "epalm")  # loads the compiled code
    return (peak_bytes(lambda: qt.solve(instance, "epalm", l_max=20)) - pairs) / (8 * n**4)


def rows():
    yield epalm_row()
    yield from map(split_row, (20, 30, 40, 60, 90))


if __name__ == "__main__":
    markdown_table(["method", "n", "rows", "step, ms", "bare products, ms", "ratio"], rows())
    print(f"\nEPalm at n = 26 holds {epalm_memory():.1f} p x p arrays beside its L-BFGS pairs.")
