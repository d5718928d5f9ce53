"""Reading a stand, or one signal of it, while nothing drives it. Nothing is moved."""

import logging
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Generic, TypeVar

from app.bench.clock import Clock, WallClock
from app.bench.interlocks import link_lost
from app.bench.watching import Outputs, shares_of
from app.files.stands import StandFile
from drivers.ascii import make_ascii_link
from drivers.bus import Bus
from drivers.claim import claim
from drivers.config import BusConfig, DeviceConfig
from drivers.devices import AsciiDevice, Device, ModbusDevice, Raw
from drivers.lines import make_line
from drivers.modbus import make_modbus_link
from drivers.profile import Profile
from drivers.stand import Stand
from drivers.values import Frame
from processing.calibration import Calibration
from processing.messages import Message, PumpbenchError, message

_log = logging.getLogger(__name__)
_LOOK_AGAIN, _RETRY, _PROBE_PERIOD = 0.05, 2.0, 0.3
T = TypeVar("T")
# Opens what it needs in the stack, and returns how to wait for the next reading.
Connect = Callable[[ExitStack], Callable[[threading.Event], T]]


class Gate:
    """The stand's lines within one program. Whoever only looks gives way to everything else."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.waiting: list[object] = []
        # Set to wake whoever is looking.
        self.knock = threading.Event()

    @contextmanager
    def taken(self, patience: float = 20.0) -> Iterator[None]:
        """After `patience` seconds it goes on regardless, and the lines' own claim decides."""
        self.waiting.append(None)
        self.knock.set()
        held = self.lock.acquire(timeout=patience)
        self.waiting.pop()
        try:
            yield
        finally:
            if held:
                self.lock.release()


class Monitor(Generic[T]):
    """Reads in a thread of its own until it is closed, and reconnects after any failure."""

    def __init__(self, gate: Gate, connect: Connect[T]) -> None:
        self._gate, self._connect = gate, connect
        self._closed = threading.Event()
        self.latest: T | None = None
        self.problem: Message | None = None
        self._thread = threading.Thread(target=self._main, name="monitor", daemon=True)
        self._thread.start()

    def is_running(self) -> bool:
        return self._thread.is_alive()

    def close(self, *, wait: bool = False) -> None:
        self._closed.set()
        self._gate.knock.set()
        if wait:
            self._thread.join()

    def _main(self) -> None:
        gate = self._gate
        while not self._closed.is_set():
            if gate.waiting or not gate.lock.acquire(blocking=False):
                self._closed.wait(_LOOK_AGAIN)
                continue
            try:
                self._read_on()
            except PumpbenchError as error:
                self.problem = error.message
            except Exception as error:  # noqa: BLE001 - shown to whoever watches
                _log.exception("the monitor failed")
                self.problem = message("internal-error", reason=repr(error))
            finally:
                self.latest = None
                gate.lock.release()
            self._closed.wait(_RETRY if self.problem else _LOOK_AGAIN)

    def _read_on(self) -> None:
        gate = self._gate
        with ExitStack() as held:
            read = self._connect(held)
            gate.knock.clear()
            while not (gate.waiting or self._closed.is_set()):
                self.latest, self.problem = read(gate.knock), None
                gate.knock.clear()


def stand_reader(
    held: ExitStack, file: StandFile, clock: Clock, calibrations: Mapping[str, Calibration]
) -> Callable[[threading.Event], tuple[StandFile, Frame, Outputs]]:
    settings = file.settings.at_its_pace()
    stand = held.enter_context(Stand(settings, file.profiles, calibrations, clock.now))
    period = settings.poll_period * max(settings.speedup, 1.0)

    def read(wake: threading.Event) -> tuple[StandFile, Frame, Outputs]:
        clock.sleep_until(clock.now() + period, wake)
        return file, stand.poll(clock.patience(period)), Outputs(shares_of(stand))

    return read


def signal_reader(
    held: ExitStack, line: BusConfig, name: str, config: DeviceConfig, profile: Profile, signal: str
) -> Callable[[threading.Event], Raw | Message]:
    """One signal of one device, so that a stand can be tried before all of it is described."""
    held.enter_context(claim([line]))
    wire, common = make_line(line, None), (name, config.address, profile, {signal})
    device: Device
    if line.protocol.startswith("modbus"):
        device = ModbusDevice(*common, make_modbus_link(wire), config.order)
    else:
        device = AsciiDevice(*common, make_ascii_link(wire))
    bus = Bus(config.bus, wire, [device], WallClock().now)
    held.callback(bus.close)

    def read(wake: threading.Event) -> Raw | Message:
        wake.wait(_PROBE_PERIOD)
        bus.request_poll()
        bus.wait_idle(None)
        raw = device.latest.get(signal)
        if device.problem or raw is None:
            return link_lost(name, device.problem or message("no-reply"))
        return raw

    return read
