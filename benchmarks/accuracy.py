"""How far measured curves lie from the simulator's truth, and what the fit alone adds."""

import os
from pathlib import Path

from benchmarks import scratch_archive
from processing.stage import Quantity
from tests.support.benches import rig, worst_errors
from tests.support.catalogue import perfect_pump, sound_stages

SEEDS = 20


def main():
    errors = []
    with scratch_archive() as database:
        for seed in range(SEEDS):
            with rig(seed=seed) as stand:
                errors.append(worst_errors(stand.test(database), stand.physics.pump))
    for quantity in Quantity:
        print(f"{SEEDS} seeds, worst {quantity}: {max(e[quantity] for e in errors):.2%}")

    if folder := os.environ.get("PUMPBENCH_REFERENCE_DATA"):
        results = {stage.name: perfect_pump(stage) for stage in sound_stages(Path(folder))}
        passed = sum(result.verdict == "PASS" for result in results.values())
        print(f"perfect pumps: {passed} of {len(results)} pass")
        for quantity in Quantity:
            worst = sorted(
                (abs(outcome.worst), name)
                for name, result in results.items()
                for outcome in result.criteria
                if outcome.quantity == quantity
            )
            median = worst[len(worst) // 2][0]
            print(
                f"fit, {quantity}: median {median:.2%}, worst {worst[-1][0]:.2%} ({worst[-1][1]})"
            )


if __name__ == "__main__":
    main()
