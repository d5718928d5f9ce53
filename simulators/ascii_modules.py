"""Simulated modules that answer in text: DCON analog inputs, and HBM AED strain-gauge modules."""

import re
import time
from collections.abc import Callable, Mapping, Sequence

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


class AedLine:
    """Modules on one line. Only the one that was last selected answers."""

    def __init__(
        self, counts: Mapping[int, Callable[[], int]], delay: Callable[[], float | None]
    ) -> None:
        """`counts` reads each module, by its address."""
        self._counts, self._delay = counts, delay
        self._selected = -1
        self._pending = b""

    def answer(self, data: bytes) -> bytes:
        *commands, self._pending = re.split(rb"[;\n]", self._pending + data.upper())
        return b"".join(map(self._reply, filter(None, commands)))

    def _reply(self, command: bytes) -> bytes:
        if re.fullmatch(rb"S\d\d", command):
            self._selected = int(command[1:])
            return b""
        if self._selected not in self._counts or (delay := self._delay()) is None:
            return b""
        time.sleep(delay)
        if command == b"MSV?":
            return b"% 08d\r\n" % min(max(self._counts[self._selected](), -9_999_999), 9_999_999)
        return {b"ADR?": b"%02d" % self._selected, b"COF3": b"0"}.get(command, b"?") + b"\r\n"


def _signed(text: bytes) -> bytes:
    return text + b"%02X" % (sum(text) & 0xFF)
