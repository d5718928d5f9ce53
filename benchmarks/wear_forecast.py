"""How long a wear forecast takes, beside a general ODE solver on the same case."""

import statistics
import time

from app.engineering.tools import WEAR
from tests.support.seal_wear import integrate

REPEATS = 30


def median_ms(work):
    work()
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


def main():
    example = WEAR.example("wear-5a-320")
    single = {key: value for key, value in example.items() if key != "variant"}
    bare = {key: value for key, value in single.items() if key not in ("curve", "limits")}
    bare["stage_head_m"] = 10.52
    stated = {key: value for key, value in bare.items() if key != "measured"} | {"k_si": 3.8e-13}
    rows = {
        "K stated": lambda: WEAR.study(stated),
        "K fitted": lambda: WEAR.study(bare),
        "K fitted, head curve, both limits": lambda: WEAR.study(single),
        "the same with head feedback": lambda: WEAR.study(single | {"head_feedback": True}),
        "example: 4 duties, tables and plot data": lambda: WEAR.word(WEAR.study(example)),
    }
    baseline = median_ms(lambda: integrate(3.8e-13, [1, 2, 4, 8], tolerance=1e-6))
    print(f"{'baseline: solve_ivp with an event, K stated':45}{baseline:7.1f} ms")
    for name, work in rows.items():
        taken = median_ms(work)
        print(f"{name:45}{taken:7.1f} ms {taken / baseline:6.2f} × baseline")


if __name__ == "__main__":
    main()
