"""Turn Ctrl-C, SIGTERM and a closed terminal into a request to stop at the next checkpoint."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

STOP_SIGNALS: list[signal.Signals] = [
    getattr(signal, name)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
    # Windows has the last in place of the third.
    if hasattr(signal, name)
]

_GRACE_SECONDS = 2.0
_in_force: list["StopRequest"] = []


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

    def receive(self, number: int, _: object = None) -> None:
        """Note the first signal. A second one means that the user will not wait."""
        if not self:
            self._time = time.monotonic()
        # A terminal that closes sends a hang-up, and its shell sends another.
        elif signal.Signals(number).name != "SIGHUP":
            raise KeyboardInterrupt


@contextmanager
def stop_requests() -> Iterator[StopRequest]:
    """Catch the signals that are not ignored. Only the main thread can. Nested uses share one."""
    if threading.current_thread() is not threading.main_thread():
        yield StopRequest()
        return
    request, handlers = _in_force[-1] if _in_force else StopRequest(), {}
    _in_force.append(request)
    try:
        for number in STOP_SIGNALS:
            if signal.getsignal(number) not in (signal.SIG_IGN, None):
                handlers[number] = signal.signal(number, request.receive)
        yield request
    finally:
        _in_force.pop()
        for number, handler in handlers.items():
            signal.signal(number, handler)
