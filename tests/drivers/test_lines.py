"""Ports that are busy, missing or pulled out, and servers that go away."""

import os
import socket
import struct
import threading
from types import SimpleNamespace

import pytest

from drivers.bus import Bus
from drivers.claim import claim
from drivers.config import BusConfig
from drivers.devices import ModbusDevice
from drivers.lines import LinkError, make_line
from drivers.modbus import make_modbus_link
from processing.messages import PumpbenchError
from tests.drivers.peers import ModbusDevices, line_to, on_terminal
from tests.drivers.test_devices import profile
from tests.support import posix_only


def serial_link(**endpoint):
    return make_modbus_link(make_line(BusConfig(protocol="modbus-rtu", **endpoint)))


@posix_only
def test_a_busy_port_and_a_missing_one_are_told_apart(tmp_path):
    with line_to(ModbusDevices(), "modbus-rtu") as first:
        first.open()
        with pytest.raises(LinkError, match="port-busy"):
            make_line(first.config).open()
    with pytest.raises(LinkError, match="port-missing"):
        serial_link(serial_port=str(tmp_path / "none")).line.open()


@posix_only
def test_an_adapter_that_is_pulled_and_plugged_in_under_a_new_name(monkeypatch):
    plugged = []
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: plugged)
    link = serial_link(usb_serial="A5028")
    for _ in range(2):
        with on_terminal(ModbusDevices()) as endpoint:
            plugged.append(SimpleNamespace(serial_number="A5028", device=endpoint["serial_port"]))
            assert link.read(1, "holding", range(1)) == [1000]
        plugged.clear()
        with pytest.raises(LinkError, match="link-broken"):
            link.read(1, "holding", range(1))
        assert not link.line.is_open
        with pytest.raises(LinkError, match="port-missing"):
            link.read(1, "holding", range(1))


def test_a_reset_and_then_a_closed_port_are_link_errors():
    def reset():
        connection = server.accept()[0]
        connection.recv(100)
        linger = struct.pack("hh" if os.name == "nt" else "ii", 1, 0)
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, linger)
        connection.close()

    with socket.create_server(("127.0.0.1", 0)) as server:
        bus = {"host": "127.0.0.1", "port": server.getsockname()[1], "timeout": "5 s"}
        link = make_modbus_link(make_line(BusConfig(protocol="modbus-tcp", **bus)))
        threading.Thread(target=reset).start()
        with pytest.raises(LinkError, match="link-broken"):
            link.read(1, "holding", range(1))
    with pytest.raises(LinkError, match="no-connection"):
        link.read(1, "holding", range(1))


def test_a_stop_goes_out_in_the_middle_of_a_poll():
    peer = ModbusDevices(tcp=True)
    with line_to(peer, "modbus-tcp", timeout="5 s") as line:
        link = make_modbus_link(line)
        # Its value and its status are two requests.
        meter = ModbusDevice("meter", 1, profile("tuf-2000"), {"flow"}, link)
        bus = Bus("b", line, [meter], lambda: 0.0)
        peer.steps = [
            lambda reply: bus.submit(lambda: link.write(2, 0, 1, 6), urgent=True) and reply
        ]
        bus.request_poll()
        bus.wait_idle(None)
        bus.close()
    assert [request[7] for request in peer.requests] == [3, 6, 3]


def test_one_endpoint_under_two_names_is_one_stand():
    with socket.create_server(("127.0.0.1", 0)) as own:
        port = own.getsockname()[1]
        first, second = (
            BusConfig(protocol="modbus-tcp", host=h, port=port) for h in ("127.0.0.1", "localhost")
        )
        with claim([first]), pytest.raises(PumpbenchError, match="stand-busy"):
            claim([second])
        claim([second]).close()
