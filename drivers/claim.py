"""Keeps two programs on one PC off the same stand."""

import hashlib
import os
import socket
import sys
import tempfile
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from drivers.config import BusConfig
from drivers.lines import LinkError, port_name
from processing.messages import PumpbenchError


def claim(buses: Iterable[BusConfig]) -> ExitStack:
    """Locks each bus's endpoint. The system frees the locks when their holder dies."""
    with ExitStack() as held:
        for bus in buses:
            name = hashlib.sha256(_identity(bus).encode()).hexdigest()[:24]
            lock = FileLock(_folder() / f"{name}.lock", mode=0o666, thread_local=False)
            try:
                held.enter_context(lock.acquire(blocking=False))
            except Timeout:
                raise PumpbenchError("stand-busy", port=bus.endpoint) from None
            except OSError as error:
                raise PumpbenchError("stand-lock-failed", reason=str(error)) from None
        return held.pop_all()


def _identity(bus: BusConfig) -> str:
    """The same for two stand files that spell one endpoint differently."""
    with suppress(OSError, UnicodeError, LinkError):
        if bus.host:
            return f"{socket.gethostbyname(bus.host)}:{bus.port}"
        return os.path.normcase(os.path.realpath(port_name(bus)))
    return bus.endpoint


def _folder() -> Path:
    """One for all users of the PC, whatever their TEMP says."""
    if sys.platform == "win32":
        base = os.environ.get("PROGRAMDATA", tempfile.gettempdir())
    else:
        base = "/tmp"
    folder = Path(base) / "pumpbench-stands"
    with suppress(OSError):
        folder.mkdir()
        folder.chmod(0o777)
    return folder
