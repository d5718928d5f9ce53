"""How far measured curves lie from the simulator's truth."""

from benchmarks import scratch_archive
from processing.stage import Quantity
from tests.support.benches import rig, worst_errors

SEEDS = 20


def main():
    errors = []
    with scratch_archive() as database:
        for seed in range(SEEDS):
            with rig(seed=seed) as stand:
                errors.append(worst_errors(stand.test(database), stand.physics.pump))
    for quantity in Quantity:
        print(f"{SEEDS} seeds, worst {quantity}: {max(e[quantity] for e in errors):.2%}")


if __name__ == "__main__":
    main()
