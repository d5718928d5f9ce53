"""Switches each guard off in turn, and shows that the fault campaign then fails."""

import sys
from unittest import mock

from app.bench.interlocks import Interlocks
from app.bench.machinery import Motor
from app.bench.plausibility import Plausibility
from app.bench.zeros import Zeros
from benchmarks import scratch_archive
from drivers import stand
from simulators.options import Failure, Fault
from tests.support.campaign import CAUSES, KINDS, SLEEP, trial

ROUNDS = 12


def without_trip(code):
    trips = Interlocks._trips

    def others(*arguments, **options):
        return (trip for trip in trips(*arguments, **options) if trip.code != code)

    return mock.patch.object(Interlocks, "_trips", others)


def without(owner, method):
    return mock.patch.object(owner, method, return_value=None)


# Each with the kind of fault that it is there for.
GUARDS = {
    **{
        code: (without_trip(code), fault)
        for fault, code in CAUSES.items()
        if fault is not Fault.STUCK_VALVE
    },
    "drive-stopped": (without_trip("drive-stopped"), Failure.DRIVE_STOPS),
    "drive-local": (without_trip("drive-local"), Failure.LOCAL_CONTROL),
    "shut-off-too-long": (without_trip("shut-off-too-long"), Failure.BLOCKED_LINE),
    "channel-frozen": (without_trip("channel-frozen"), Failure.FROZEN),
    "cycle-gap": (mock.patch.object(stand, "_LONGEST_GAP", float("inf")), SLEEP),
    "rotation": (without(Motor, "check_rotation"), Failure.WRONG_ROTATION),
    "response to the flow": (without(Plausibility, "check"), Failure.DEAD),
    "zeros after the test": (without(Zeros, "check_after"), Failure.ZERO_SHIFT),
}


def first_failure(database, guard, kind):
    """A seed that is right with the guard, and wrong without it."""
    for seed in range(ROUNDS * len(KINDS)):
        if KINDS[seed % len(KINDS)][0] == kind:
            with guard:
                wrong = trial(database, seed).wrong
            if wrong and trial(database, seed).right:
                return f"seed {seed}: {', '.join(wrong)}"
    return None


def main():
    unnoticed = []
    with scratch_archive() as database:
        for name, (guard, kind) in GUARDS.items():
            found = first_failure(database, guard, kind)
            print(f"{name}: {found or 'NOT NOTICED'}", flush=True)
            unnoticed += [] if found else [name]
    sys.exit(bool(unnoticed))


if __name__ == "__main__":
    main()
