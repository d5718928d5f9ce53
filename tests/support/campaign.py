"""One seeded run with a fault at any moment of the test."""

import random
from dataclasses import dataclass

from simulators.options import Fault, Link, PumpKind
from tests.support.benches import rig

CAUSES = {
    Fault.OVERPRESSURE: "outlet-pressure-high",
    Fault.INLET_LOSS: "inlet-pressure-low",
    Fault.SENSOR_OPEN: "channel-lost",
    Fault.LINK_LOSS: "link-lost",
    Fault.DRIVE_FAULT: "drive-fault",
    Fault.EMERGENCY_STOP: "emergency-stop",
    Fault.SEIZURE: "torque-high",
    Fault.VIBRATION: "vibration-high",
    Fault.OVERHEATING: "temperature-high",
    Fault.OVERSPEED: "speed-high",
    Fault.STUCK_VALVE: "valve-not-closed",
}
TRUE_VERDICTS = {"good": "PASS", "low-head": "FAIL", "high-power": "FAIL", "vibrating": "FAIL"}
# Seconds; a test with no fault takes a little less.
WHOLE_TEST = 470
# What a drive's watchdog and coasting take after the PC has lost it.
WATCHDOG_TIME = 7


@dataclass
class Trial:
    fault: Fault
    step: str
    stopped: bool
    verdict: str | None
    right: bool


def trial(database, seed):
    source = random.Random(seed)
    fault, kind = source.choice(list(Fault)), source.choice(list(TRUE_VERDICTS))
    link = source.choice([Link.TCP, Link.RTU_TCP])
    # Half of the trials fall in the first third, where the steps are short.
    time = source.uniform(0, WHOLE_TEST / source.choice((1, 3)))
    struck_in = []
    with rig(pump=PumpKind(kind), fault=fault, fault_time=time, seed=seed, link=link) as stand:

        def watch():
            if stand.physics.fault and not struck_in:
                struck_in.append(stand.steps[-1] if stand.steps else "step-checking")

        record = stand.test(database, each_cycle=watch)
        if fault is Fault.LINK_LOSS:
            stand.let_time_pass(WATCHDOG_TIME)
        stopped = stand.physics.is_stopped
    verdict = record.result and record.result.verdict
    allowed = (
        {TRUE_VERDICTS[kind]}
        if fault is Fault.LATE_REPLY
        else {TRUE_VERDICTS[kind], "INVALID", None}
    )
    return Trial(
        fault, struck_in[0] if struck_in else "after the end", stopped, verdict, verdict in allowed
    )
