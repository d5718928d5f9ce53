"""A serial device server on loopback: a serial line's bytes over TCP, on any system."""

import select
import socket
import threading
from collections.abc import Callable
from contextlib import suppress

from simulators.modbus_server import LOOPBACK


class DeviceServer:
    def __init__(self, answer: Callable[[bytes], bytes]) -> None:
        self._answer = answer
        self._listener = socket.create_server((LOOPBACK, 0))
        self.port: int = self._listener.getsockname()[1]
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._serve, name="device server", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closed.set()
        self._thread.join()

    def _serve(self) -> None:
        sockets = [self._listener]
        while not self._closed.is_set():
            for ready in select.select(sockets, [], [], 0.05)[0]:
                if ready is self._listener:
                    with suppress(OSError):
                        sockets.append(ready.accept()[0])
                elif not self._reply(ready):
                    sockets.remove(ready)
                    ready.close()
        for each in sockets:
            each.close()

    def _reply(self, client: socket.socket) -> bool:
        """Whether the client is still there."""
        try:
            data = client.recv(4096)
            client.sendall(self._answer(data))
        except OSError:
            return False
        return bool(data)
