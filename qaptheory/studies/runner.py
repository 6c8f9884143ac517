"""Do the runs of a study that its store does not hold yet."""

from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass, field

from qaptheory.studies.execute import Failure
from qaptheory.studies.plan import Task
from qaptheory.studies.record import Record
from qaptheory.studies.store import Store
from qaptheory.studies.workers import Workers, on_this_machine


@dataclass
class Tally:
    already: int = 0
    finished: int = 0
    failures: list[tuple[Task, Failure]] = field(default_factory=list)


def sort_out(tasks: Iterable[Task], store: Store) -> tuple[list[Task], list[Task]]:
    """The distinct runs that are recorded, and those that are not, cheapest first."""
    distinct: dict[str, Task] = {}
    for task in tasks:
        task = task.timed(lambda pacer: store.get(pacer.run))
        distinct.setdefault(task.identity, task)
    done: list[Task] = []
    to_do: list[Task] = []
    for task in distinct.values():
        (to_do if task.waits or store.get(task.run) is None else done).append(task)
    return done, sorted(to_do, key=lambda task: task.rough_seconds)


def run_study(
    tasks: Iterable[Task],
    store: Store,
    workers: Workers = on_this_machine,
    on_outcome: Callable[[Task, Record | Failure], object] = lambda task, outcome: None,
) -> Tally:
    """Save each run as it ends. Runs that take another's time as their limit go last."""
    done, to_do = sort_out(tasks, store)
    tally = Tally(already=len(done))

    def settle(task: Task, outcome: Record | Failure) -> None:
        if isinstance(outcome, Failure):
            tally.failures.append((task, outcome))
        else:
            store.put(outcome)
            tally.finished += 1
        on_outcome(task, outcome)

    def is_due(task: Task) -> bool:
        """Asked just before a run starts: another process may have recorded it by then."""
        recorded = store.get(task.run) is not None
        tally.already += recorded
        return not recorded

    def do(batch: list[Task]) -> None:
        ready = []
        for task in batch:
            if task.subject.instance is None:
                settle(task, Failure(task.subject.why_absent))
            elif task.waits:
                settle(task, Failure(f"it takes the time of {task.time_limit}, which has not run"))
            else:
                ready.append(task)
        if ready:
            store.check_writable()
            with closing(workers(filter(is_due, ready))) as outcomes:
                for task, outcome in outcomes:
                    settle(task, outcome)

    do([task for task in to_do if not task.waits])
    do([task.timed(lambda pacer: store.get(pacer.run)) for task in to_do if task.waits])
    return tally
