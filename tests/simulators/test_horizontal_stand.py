"""The simulator's physics, and its wires as an independent client sees them."""

import re
import shutil
import statistics
import subprocess

import pytest
from pytest import approx

from app.bench.clock import SteppedClock
from simulators.horizontal import HorizontalStand, Scenario
from simulators.options import Link
from simulators.pump import Condition, Pump
from simulators.served import serve
from simulators.valve import Valve
from tests.support import missing
from tests.support.pumps import DAY, EXACT, RPM


class Driven:
    def __init__(self, watchdog=None):
        self.clock = SteppedClock()
        self.stand = HorizontalStand(
            Pump(EXACT, 100, Condition()), Scenario(watchdog=watchdog), self.clock.now
        )

    def wait(self, seconds):
        self.clock.sleep_until(self.clock.now() + seconds, None)
        self.stand.advance()

    def start(self, opening=0.6, reference=16000):
        stand = self.stand
        stand.booster_on, stand.booster_command, stand.valve.command = True, 0.75, opening
        stand.drive.reference = reference
        for word in (0x0476, 0x047F):
            stand.drive.write_control(word, stand.time)
        return stand


def test_the_running_pump_is_on_its_curve_and_the_motor_slips():
    driven = Driven()
    stand = driven.start()
    driven.wait(300)
    ratio = stand.drive.speed / EXACT.speed
    head = (stand.outlet_pressure - stand.inlet_pressure) / 9.80665 / 997.7 / 100 / ratio**2
    assert head == approx(8 - 2e-4 * (stand.flow * DAY / ratio) ** 2, rel=2e-3)
    pump_torque = stand.torque - stand.idle_torque(stand.drive.speed)
    assert pump_torque * stand.drive.speed == approx(12_000 * ratio**3 * 0.9977, rel=2e-3)
    assert 0.01 < 1 - stand.drive.speed / (0.8 * 1.3 * 2910 * RPM) < 0.03


def test_a_new_pump_runs_in_and_the_water_warms():
    driven = Driven()
    stand = driven.start()
    driven.wait(15)
    torque, temperature = stand.torque, stand.temperature
    driven.wait(200)
    assert 1.02 < torque / stand.torque < 1.06
    assert stand.temperature > temperature + 0.5


def test_the_wrong_rotation_gives_little_head():
    pressures = []
    for reference in (16000, -16000):
        driven = Driven()
        stand = driven.start(opening=0, reference=reference)
        driven.wait(30)
        pressures.append(stand.outlet_pressure)
    assert pressures[1] < 0.55 * pressures[0]


def test_the_valve_lags_and_has_backlash():
    def settle(valve, command):
        valve.command = command
        valve.step(0.125)
        first = valve.plug
        for _ in range(200):
            valve.step(0.125)
        return first, valve.plug

    valve = Valve()
    first, from_above = settle(valve, 0.5)
    settle(valve, 0.3)
    assert first > 0.98
    assert from_above - settle(valve, 0.5)[1] == approx(0.004)
    assert settle(valve, 0)[1] == 0


def test_sensors_are_noisy_and_quantised():
    driven = Driven()
    stand = driven.start()
    driven.wait(200)
    sensor, seen = stand.sensors["flow"], []
    for _ in range(200):
        driven.wait(0.125)
        seen.append(sensor.reading)
    assert statistics.stdev(seen) == approx(0.001 * sensor.high, rel=0.25)
    assert all((value / sensor.high * 2**14).is_integer() for value in seen)


@pytest.mark.parametrize(("watchdog", "stops"), [(3.0, True), (None, False)])
def test_only_a_drive_with_its_watchdog_on_stops_for_a_dead_pc(watchdog, stops):
    driven = Driven(watchdog)
    stand = driven.start()
    driven.wait(2.9)
    assert not stand.is_stopped
    driven.wait(10)
    assert stand.is_stopped is stops


@pytest.mark.parametrize("link", [Link.TCP, Link.SERIAL])
def test_mbpoll_reads_and_commands_the_simulator(link):
    if not shutil.which("mbpoll"):
        missing("needs mbpoll")
    driven = Driven()
    with serve(driven.stand, link) as document:
        bus = document["buses"]["main"]
        assert bus.get("host", "127.0.0.1") == "127.0.0.1"
        wire = (
            ["-m", "tcp", "-p", str(bus["port"])]
            if link is Link.TCP
            else ["-m", "rtu", "-b", "115200", "-P", "none"]
        )

        def mbpoll(options, *values):
            command = [
                "mbpoll",
                "-0",
                "-1",
                "-o",
                "5",
                *wire,
                *options.split(),
                bus.get("host") or bus["serial_port"],
                *values,
            ]
            output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
            return [float(text) for text in re.findall(r"^\[\d+\]:\s+(\S+)", output, re.MULTILINE)]

        mbpoll("-a 2 -r 0", "9")
        mbpoll("-a 1 -r 0", str(0x0476), "16000")
        mbpoll("-a 1 -r 0", str(0x047F))
        driven.wait(20)
        sensors = driven.stand.sensors
        # mbpoll takes the low word first unless given -B.
        assert mbpoll("-a 2 -t 3:float -r 0 -c 2") == approx(
            [sensors["torque"].reading, sensors["speed"].reading], rel=1e-5
        )
        assert mbpoll("-a 16 -t 4:float -B -r 22") == approx([sensors["water"].reading], rel=1e-5)
        assert 2900 < sensors["speed"].reading < 3026
