"""Devices to talk to, written from the protocols' specifications and not from our drivers."""

import socket
import struct
import threading
import time
from contextlib import contextmanager, suppress

from drivers.config import BusConfig
from drivers.lines import make_line
from processing.schema import validate
from simulators.terminals import Terminal

TIMEOUT = 0.15


def crc(data):
    value = 0xFFFF
    for byte in data:
        value ^= byte
        for _ in range(8):
            value = value >> 1 ^ 0xA001 * (value & 1)
    return data + struct.pack("<H", value)


class Script:
    """Each request takes the next step: "now", "lose", "hold", or a function of the reply.

    A held reply comes out just before the same device's next one, as a late reply does.
    """

    def __init__(self, echo=False):
        self.steps, self.requests, self.echo = [], [], echo
        self._held = {}

    def respond(self, unit, request, reply):
        self.requests.append(request)
        step = self.steps.pop(0) if self.steps else "now"
        echo = request if self.echo else b""
        if step == "hold":
            self._held[unit] = self._held.get(unit, b"") + reply
        if step in ("hold", "lose") or not reply:
            return echo
        if step == "only held":
            late, self._held = b"".join(self._held.values()), {unit: reply}
            return echo + late
        if step == "all held":
            late, self._held = b"".join(self._held.values()), {}
            return echo + late + reply
        return echo + self._held.pop(unit, b"") + (step(reply) if callable(step) else reply)


class ModbusDevices(Script):
    """Register n of unit u holds 1000·u + n until it is written."""

    def __init__(self, units=(1, 2), tcp=False, echo=False):
        super().__init__(echo)
        self.units, self.tcp, self.registers, self.writes = units, tcp, {}, []

    def __call__(self, data):
        unit, pdu = (data[6], data[7:]) if self.tcp else (data[0], data[1:-2])
        reply = self._execute(unit, pdu) if unit in self.units else b""
        if reply and self.tcp:
            reply = data[:4] + struct.pack(">HB", len(reply) + 1, unit) + reply
        elif reply:
            reply = crc(bytes([unit]) + reply)
        return self.respond(unit, data, reply)

    def _execute(self, unit, pdu):
        function, address, count = struct.unpack(">BHH", pdu[:5])
        if address == 9999:
            return bytes([function | 0x80, 2])
        if function in (3, 4):
            default = {n: (1000 * unit + n) & 0xFFFF for n in range(address, address + count)}
            values = [self.registers.get((unit, n), value) for n, value in default.items()]
            return struct.pack(f">BB{count}H", function, 2 * count, *values)
        value = count if function == 6 else struct.unpack(">H", pdu[6:8])[0]
        self.registers[unit, address] = value
        self.writes.append((unit, address, value))
        return pdu[:5]


class TextDevices(Script):
    def __init__(self, replies, echo=False):
        super().__init__(echo)
        self.replies = replies

    def __call__(self, data):
        unit = data[1:3] if data[:1] in b"#$" else data[2:4]
        return self.respond(unit, data, self.replies.get(data, b""))


def _in_pieces(reply, write):
    """A USB adapter hands a frame over in pieces, 16 ms apart."""
    for piece in (reply[:3], reply[3:]):
        write(piece)
        time.sleep(0.016)


@contextmanager
def on_terminal(device, split=False):
    def receive(data):
        reply = device(data)
        _in_pieces(reply, terminal.write) if split else terminal.write(reply)

    terminal = Terminal(receive)
    try:
        yield {"serial_port": terminal.name, "baud": 115200}
    finally:
        terminal.close()


@contextmanager
def on_socket(device):
    def serve():
        with suppress(OSError):
            while True:
                with server.accept()[0] as connection, suppress(ConnectionError):
                    while data := connection.recv(4096):
                        connection.sendall(device(data))

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        yield {"host": "127.0.0.1", "port": server.getsockname()[1]}
        with suppress(OSError):
            server.shutdown(socket.SHUT_RDWR)


@contextmanager
def line_to(device, protocol, split=False, **settings):
    wired = on_socket(device) if protocol.endswith("tcp") else on_terminal(device, split)
    with wired as endpoint:
        bus = {"protocol": protocol, "timeout": f"{TIMEOUT} s", **endpoint, **settings}
        line = make_line(validate(BusConfig, bus))
        try:
            yield line
        finally:
            line.close()
