"""Turn Ctrl-C and SIGTERM into a request to stop at the next checkpoint."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_GRACE_SECONDS = 2.0


class StopRequest:
    """True once a signal has come."""

    def __init__(self) -> None:
        self._time: float | None = None

    def __bool__(self) -> bool:
        return self._time is not None

    @property
    def overdue(self) -> bool:
        """Whether the turns under way have had their time to end."""
        return self._time is not None and time.monotonic() - self._time > _GRACE_SECONDS

    def receive(self, *_: object) -> None:
        """Note the first signal. A second one means that the user will not wait."""
        if self:
            raise KeyboardInterrupt
        self._time = time.monotonic()


@contextmanager
def stop_requests() -> Iterator[StopRequest]:
    """Catch the signals that are not ignored. Only the main thread can."""
    request, handlers = StopRequest(), {}
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGINT, signal.SIGTERM):
            if signal.getsignal(number) not in (signal.SIG_IGN, None):
                handlers[number] = signal.signal(number, request.receive)
    try:
        yield request
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
