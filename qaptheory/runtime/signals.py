"""SIGTERM, which batch systems and containers send, is treated as Ctrl-C."""

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

_PYTHONS_OWN = {signal.SIGINT: signal.default_int_handler, signal.SIGTERM: signal.SIG_DFL}
_received: list[int] = []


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
