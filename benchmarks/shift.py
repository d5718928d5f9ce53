"""Memory over a simulated 8-hour run, recorded throughout. Linux only."""

from pathlib import Path

from benchmarks import scratch_archive
from db.runs import load_run
from tests.support.benches import rig

HOURS = 8


def resident_megabytes():
    status = Path("/proc/self/status").read_text()
    return int(status.split("VmRSS:")[1].split()[0]) / 1024


def main():
    hourly = []
    with scratch_archive() as database, rig() as stand:
        stand.document["procedure"] |= {"run_in": f"{HOURS * 60} min", "run_in_limit": "600 min"}

        def watch():
            list(stand.console.new_frames())
            # A real shift has a cooler.
            stand.physics.temperature = 22.0
            if stand.clock.now() >= 3600 * (len(hourly) + 1):
                hourly.append(resident_megabytes())

        record = stand.test(database, each_cycle=watch, seconds=3600)
        rows = load_run(database, record.run_id).summary.sample_count
    print(
        f"{record.result.verdict}, {rows:,} rows; MB by hour: {[round(size, 1) for size in hourly]}"
    )
    print(f"the last hour against the first: {hourly[-1] / hourly[0]:.3f}")


if __name__ == "__main__":
    main()
