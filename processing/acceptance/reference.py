"""A reference curve made from tested sections."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from processing.acceptance.performance import Performance
from processing.messages import PumpbenchError
from processing.stage import Quantity, StageType

_POINTS = 21


def reference_stage(name: str, like: StageType, tests: Sequence[Performance]) -> StageType:
    """The mean of the tests' polynomials over the flows that all of them reach.

    Speed, nominal flow and working range are those of `like`, to which the tests were reduced.
    """
    if not tests or not all(test.curves for test in tests):
        raise PumpbenchError("no-readings")
    spans = [test.curves[Quantity.HEAD].span for test in tests]
    first, last = max(0.0, *(span[0] for span in spans)), min(span[1] for span in spans)
    flows = np.linspace(first, last, _POINTS)

    def mean(quantity: Quantity) -> tuple[float, ...]:
        return tuple(np.mean([test.curves[quantity](flows) for test in tests], axis=0).tolist())

    return replace(
        like,
        name=name,
        flows=tuple(flows.tolist()),
        heads=mean(Quantity.HEAD),
        powers=mean(Quantity.POWER),
    )
