"""Minutes for one section on three simulated stands, against the floor that their timings allow."""

import statistics

from benchmarks import scratch_archive
from processing.acceptance import plan_flows
from tests.support import quirks
from tests.support.benches import JOB

SEEDS = 5
# The default delay and averaging, the run-in, and the idle run's three speeds.
DELAY, AVERAGING, RUN_IN, IDLE_SPEEDS = 10, 10, 120, (0.8, 0.92, 1.05)


def floor(sizes):
    """The waits that the stand file asks for, the valve's shortest path, and the drive's ramps."""
    own, plan = quirks.quirks_of(sizes), plan_flows(JOB.stage, JOB.rules)
    waits = (len(plan.flows) + 1) * (DELAY + AVERAGING) + RUN_IN + len(IDLE_SPEEDS) * AVERAGING
    # From open to closed, by way of the run-in flow, and back.
    strokes = 2 * own.valve_travel
    # Up and down for the idle run and for the test; the full speed is 1.3 times the test's.
    ramps = 2 * (max(IDLE_SPEEDS) + 1) / 1.3 * own.ramp
    return (waits + strokes + ramps) / 60


def main():
    print("stand: floor; wanted; median and longest minutes, worst curve error")
    with scratch_archive() as database:
        for name, (sizes, wanted) in quirks.TIMED.items():
            line = f"{name}: {floor(sizes):.1f}; {wanted}"
            for procedure in ({}, {"precision": "0.3 %"}):
                runs = [quirks.try_stand(database, sizes, n, JOB, procedure) for n in range(SEEDS)]
                minutes, passed = (
                    [run.minutes for run in runs],
                    sum(r.outcome == "PASS" for r in runs),
                )
                line += f"; {procedure or 'default'}: "
                line += f"{statistics.median(minutes):.1f}, {max(minutes):.1f}"
                line += f", {max(run.error or 0 for run in runs):.2%}, {passed} of {SEEDS} pass"
            print(line, flush=True)


if __name__ == "__main__":
    main()
