"""Our client against a server that shares no code with it."""

import shutil
import subprocess
from contextlib import ExitStack
from pathlib import Path

import pytest

from drivers.config import BusConfig
from drivers.lines import LinkError, make_line
from drivers.modbus import make_modbus_link
from drivers.registers import decode
from simulators.terminals import Cable
from tests.support import missing


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    program = tmp_path_factory.mktemp("libmodbus") / "server"
    command = ["cc", Path(__file__).with_name("libmodbus_server.c"), "-o", program, "-lmodbus"]
    if (
        not shutil.which("cc")
        or subprocess.run(command, capture_output=True, check=False).returncode
    ):
        missing("needs a C compiler and libmodbus-dev")
    return program


@pytest.mark.parametrize("wire", ["tcp", "rtu", "rtu with echo"])
def test_reads_writes_and_exceptions(server, wire):
    with ExitStack() as stack:
        cable = Cable(echo="echo" in wire)
        stack.callback(cable.close)
        process = stack.enter_context(
            subprocess.Popen([server, wire[:3], cable.far.name], stdout=subprocess.PIPE)
        )
        stack.callback(process.kill)
        port = int(process.stdout.readline())
        end = {"host": "127.0.0.1", "port": port} if port else {"serial_port": cable.near.name}
        line = make_line(BusConfig(protocol=f"modbus-{wire[:3]}", timeout="5 s", **end))
        stack.callback(line.close)
        link = make_modbus_link(line)

        assert link.read(17, "holding", range(50, 175)) == [7 * n for n in range(50, 175)]
        assert decode(link.read(17, "input", range(2, 4)), "float32", "CDAB") == pytest.approx(
            31.4335, abs=1e-4
        )
        link.write(17, 5, 0x047F, 6)
        link.write(17, 6, -1, 16)
        assert link.read(17, "holding", range(4, 8)) == [28, 0x047F, 0xFFFF, 49]
        with pytest.raises(LinkError, match="device-refused"):
            link.read(17, "holding", range(199, 201))
