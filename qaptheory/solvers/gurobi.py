"""The paper's baseline: minimise x'Gx over binary assignments with Gurobi."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_matrix

from qaptheory.errors import InputError
from qaptheory.problem.catalogue import best_known
from qaptheory.problem.lifting import cost_matrix, mat
from qaptheory.solvers.monitor import Monitor, NoIncumbent
from qaptheory.solvers.options import Options, option
from qaptheory.solvers.result import Result, Status
from qaptheory.solvers.rounding import nearest_permutation


@dataclass(frozen=True)
class GurobiOptions(Options):
    stop_at_best_known: bool = option(False, bool)  # as the paper does, on a benchmark


def memory_bytes(n: int, options: Options) -> int:
    """G, its sparse copy and Gurobi's own; the search tree comes on top."""
    return 64 * n**4


def gurobi(monitor: Monitor, options: GurobiOptions, rng: np.random.Generator) -> Result:
    """One thread, as a study gives EPalm. Gurobi's bound is not certified, so it is a detail."""
    try:
        import gurobipy
    except ImportError:
        raise InputError(
            "method gurobi needs the gurobi extra: pip install '.[gurobi]' in the project's folder"
        ) from None
    n, codes = monitor.instance.n, gurobipy.GRB
    settings = {"OutputFlag": 0, "Threads": 1, "MIPGap": 0, "Seed": int(rng.integers(2**30))}
    try:
        with gurobipy.Env(params=settings) as environment, gurobipy.Model(env=environment) as model:
            x = model.addMVar(n * n, vtype=codes.BINARY)
            ones, identity = np.ones((1, n)), np.eye(n)
            lines = np.vstack([np.kron(identity, ones), np.kron(ones, identity)])
            model.addConstr(lines @ x == 1)
            model.setObjective(x @ csr_matrix(cost_matrix(monitor.instance)) @ x)
            model.Params.TimeLimit = max(0.0, monitor.time_limit - monitor.seconds)
            stops = getattr(options, "stop_at_best_known", False)
            if stops and (best := best_known(monitor.instance)) is not None:
                model.Params.BestObjStop = best + 0.5  # the benchmarks' costs are whole numbers
            with monitor.stoppable():
                model.optimize()
            monitor.status = {
                codes.OPTIMAL: Status.CONVERGED,
                codes.USER_OBJ_LIMIT: Status.CONVERGED,
                codes.TIME_LIMIT: Status.TIME_LIMIT,
                codes.INTERRUPTED: Status.INTERRUPTED,
            }.get(model.Status, monitor.status)
            details = {"solutions": model.SolCount, "nodes": int(model.NodeCount)}
            if model.SolCount:
                cost = monitor.offer(nearest_permutation(mat(x.X)))
                monitor.record({"step": details["nodes"], "cost": cost})
                if abs(model.ObjBound) < codes.INFINITY:
                    details["gurobi_bound"] = model.ObjBound
    except gurobipy.GurobiError as error:
        if error.errno == codes.Error.SIZE_LIMIT_EXCEEDED:
            raise InputError(
                f"n = {n} ({n * n} variables) is beyond the size-limited licence that comes with "
                "gurobipy, which reaches n = 14; a full Gurobi licence lifts the limit"
            ) from None
        raise InputError(f"Gurobi refused the model: {error}") from None
    result = monitor.result(details)
    if not monitor.has_incumbent:
        raise NoIncumbent(f"Gurobi found no permutation in {monitor.seconds:.2g} s", result)
    return result
