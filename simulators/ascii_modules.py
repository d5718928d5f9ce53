"""Simulated modules that answer in text: DCON analog inputs."""

import time
from collections.abc import Callable, Sequence

from simulators.terminals import Terminal


class DconModule:
    """An eight-channel module in engineering format, with checksums on."""

    def __init__(
        self, unit: int, read: Callable[[], Sequence[float]], delay: Callable[[], float | None]
    ) -> None:
        """`delay` gives the seconds before each reply, or None for no reply at all."""
        self._address = b"%02X" % unit
        self._read, self._delay = read, delay
        self._pending = b""
        self.terminal = Terminal(self._receive)

    def _receive(self, data: bytes) -> None:
        *commands, self._pending = (self._pending + data).split(b"\r")
        for command in commands:
            delay = self._delay()
            body = command[:-2]
            if delay is not None and _signed(body) == command and (reply := self._reply(body)):
                time.sleep(delay)
                self.terminal.write(_signed(reply) + b"\r")

    def _reply(self, command: bytes) -> bytes | None:
        if command == b"#" + self._address:
            return b">" + b"".join(b"%+07.3f" % value for value in self._read())
        if command == b"$" + self._address + b"2":
            return b"!" + self._address + b"0D0A40"
        return None


def _signed(text: bytes) -> bytes:
    return text + b"%02X" % (sum(text) & 0xFF)
