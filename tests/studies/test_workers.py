"""Real processes, really killed."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, suppress

import psutil
import pytest

from qaptheory.cli.app import run
from qaptheory.studies import workers
from qaptheory.studies.execute import Failure
from qaptheory.studies.runner import run_study

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")

BASELINE = '[[runs]]\nmethod = "scipy"\ntime_limit = {}\n'
FOUR_SHORT_RUNS = 'instances = ["tai10a"]\nseeds = [0, 1, 2, 3]\n' + BASELINE.format(0.05)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return value


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.fixture
def start():
    """Start `python -m ...` in a process group of its own, which ends with the test."""

    def end(process):
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()

    def start(*arguments):
        command = [sys.executable, "-m", *map(str, arguments)]
        process = subprocess.Popen(
            command,
            start_new_session=True,
            stdin=subprocess.DEVNULL,
            # A shell's background job ignores Ctrl-C, and would pass that on.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        stack.callback(end, process)
        return process

    with ExitStack() as stack:
        yield start


@pytest.mark.parametrize("how", ["kill -9", "Ctrl-C"])
def test_stopping_a_study_loses_only_the_run_in_flight(
    start, write_spec, tasks_of, store, in_process, warnings_seen, tmp_path, how
):
    spec = write_spec(FOUR_SHORT_RUNS + BASELINE.format(600), "long.toml")
    study = start("qaptheory", "run", spec, "--jobs", 1, "--out", tmp_path)
    wait_until(lambda: len(store.records()) == 4)
    children = psutil.Process(study.pid).children(recursive=True)
    if how == "kill -9":
        study.kill()
    else:
        os.killpg(study.pid, signal.SIGINT)
    assert study.wait(120) == (-signal.SIGKILL if how == "kill -9" else 130)
    assert children
    wait_until(lambda: all(map(has_ended, children)))

    assert len(store.records()) == 4
    tally = run_study(tasks_of(FOUR_SHORT_RUNS + BASELINE.format(0.01)), store, in_process)
    assert (tally.already, tally.finished, warnings_seen) == (4, 4, [])


def test_a_killed_worker_fails_its_own_run_alone(tasks_of):
    def work(task, threads):
        if task.seed == 1:
            os.kill(os.getpid(), signal.SIGKILL)
        return os.environ["OPENBLAS_NUM_THREADS"]

    tasks = tasks_of(FOUR_SHORT_RUNS)
    outcomes = {t.seed: o for t, o in workers.on_this_machine(tasks, jobs=2, threads=3, work=work)}
    assert isinstance(outcomes.pop(1), Failure)
    assert outcomes == {0: "3", 2: "3", 3: "3"}


def test_runs_that_do_not_fit_in_memory_together_take_turns(tasks_of):
    tasks = tasks_of(FOUR_SHORT_RUNS)
    outcomes = workers.on_this_machine(
        tasks, jobs=4, memory_bytes=1.5 * tasks[0].memory_bytes, work=lambda *_: os.getpid()
    )
    processes = [process for _, process in outcomes]
    assert processes == [processes[0]] * 4


def test_a_study_on_dask_outlives_a_killed_worker(start, write_spec, store, tmp_path):
    distributed = pytest.importorskip("distributed")
    contact = tmp_path / "scheduler.json"
    local = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
    start("distributed.cli.dask_scheduler", *local, "--port", 0, "--scheduler-file", contact)
    wait_until(contact.exists)
    with distributed.Client(scheduler_file=contact, set_as_default=False, timeout=120) as client:
        address = client.scheduler.address
        flags = ["--nthreads", 1, "--no-nanny", "--local-directory", tmp_path]
        for _ in range(2):
            start("distributed.cli.dask_worker", address, *local, *flags)
        client.wait_for_workers(2, timeout=120)
        victim, pid = client.run(os.getpid).popitem()
        os.kill(pid, signal.SIGSTOP)  # so that it is sure to hold an unfinished run when it dies
        spec = write_spec(FOUR_SHORT_RUNS)
        study = start("qaptheory", "run", spec, "--scheduler", address, "--out", tmp_path)
        wait_until(lambda: client.processing()[victim] or study.poll() is not None)
        os.kill(pid, signal.SIGKILL)
        assert study.wait(120) == 0
        assert len(client.nthreads()) == 1
    assert sorted(record.run.seed for record in store.records()) == [0, 1, 2, 3]


def test_a_scheduler_that_does_not_answer_gets_one_line(write_spec, tmp_path, monkeypatch, capsys):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 0.2)
    spec = str(write_spec(FOUR_SHORT_RUNS))
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        assert run(["run", spec, "--scheduler", address, "--out", str(tmp_path)]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert f"no Dask scheduler answers at {address}" in line
