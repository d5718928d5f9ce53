"""Pseudo-terminals that stand in for serial cables. POSIX only."""

import os
import select
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

from processing.messages import PumpbenchError


class Terminal:
    """A serial port by name, whose far end is a function given each chunk that arrives."""

    def __init__(self, on_data: Callable[[bytes], None]) -> None:
        if sys.platform == "win32":
            raise PumpbenchError("no-pseudo-terminals")
        import tty

        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        os.set_blocking(self._master, False)
        self.name = os.ttyname(self._slave)
        self._on_data = on_data
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._listen, name="terminal", daemon=True)
        self._thread.start()

    def write(self, data: bytes) -> None:
        # As on a wire, what nobody listens to is lost.
        with suppress(BlockingIOError):
            if not self._closed.is_set():
                os.write(self._master, data)

    def close(self) -> None:
        if not self._closed.is_set():
            self._closed.set()
            self._thread.join()
            os.close(self._master)
            os.close(self._slave)

    def _listen(self) -> None:
        while not self._closed.is_set():
            if select.select([self._master], [], [], 0.05)[0]:
                with suppress(BlockingIOError):
                    self._on_data(os.read(self._master, 4096))


class Cable:
    """Two serial ports joined. With `echo`, the near one also hears itself, as RS-485 may."""

    def __init__(self, *, echo: bool = False) -> None:
        self._echo = echo
        self.near = Terminal(self._from_near)
        self.far = Terminal(self.near.write)

    def close(self) -> None:
        self.near.close()
        self.far.close()

    def _from_near(self, data: bytes) -> None:
        if self._echo:
            self.near.write(data)
        self.far.write(data)
