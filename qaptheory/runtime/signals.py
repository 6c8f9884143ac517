"""SIGTERM, which batch systems and containers send, is treated as Ctrl-C."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import Any

_PYTHONS_OWN = {signal.SIGINT: signal.default_int_handler, signal.SIGTERM: signal.SIG_DFL}
_received: list[int] = []
_condition: ContextVar[Callable[[], bool]] = ContextVar("condition", default=lambda: False)


def interrupt(number: int, frame: Any = None) -> None:
    """The handler of both signals."""
    _received.append(number)
    raise KeyboardInterrupt


class Interruptions:
    """The signals since this was made. They are seen even if a library swallows the exception."""

    def __init__(self) -> None:
        self._before = len(_received)

    @property
    def last(self) -> int | None:
        if _condition.get()():
            return signal.SIGINT
        return _received[-1] if len(_received) > self._before else None


@contextmanager
def interruptible() -> Iterator[Interruptions]:
    """A block in which SIGTERM raises ``KeyboardInterrupt``, as Ctrl-C does.

    A signal that the calling program handles or ignores is left to it.
    """
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number, default in _PYTHONS_OWN.items():
                if signal.getsignal(number) == default:
                    stack.callback(signal.signal, number, signal.signal(number, interrupt))
        yield Interruptions()


@contextmanager
def interrupted_when(condition: Callable[[], bool]) -> Iterator[None]:
    """For a thread, which no signal reaches: in this block the condition counts as Ctrl-C."""
    token = _condition.set(condition)
    try:
        yield
    finally:
        _condition.reset(token)


def hide_swallowed_interrupts() -> None:
    """Ctrl-C that lands in a callback of the compiler cannot be raised. Print no traceback."""
    report = sys.unraisablehook
    sys.unraisablehook = lambda lost: lost.exc_type is KeyboardInterrupt or report(lost)
