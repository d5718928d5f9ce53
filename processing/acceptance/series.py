"""One quantity of some points, beside the catalogue's at the same flows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from processing.acceptance.reduction import Point
from processing.curves import Array
from processing.stage import Quantity, StageType

# Near zero head, a share of the head itself means nothing.
_SMALLEST_SCALE = 0.1
# From this multiple of the range's last flow, it is a share of the nominal head at least.
_WELL_BEYOND = 1.2
# Where a curve falls over this many per cent for each per cent of flow, the flow's scatter decides
# a residual. The scale then grows with the steepness, up to twofold.
_STEEP = 2.0
_STEP = 1e-3


@dataclass(frozen=True)
class Series:
    flows: Array
    values: Array
    catalogue: Array
    # What a residual is a share of.
    scales: Array
    # Of the pump as a whole, as a multiple of the catalogue.
    level: float
    # The values that the scales stand for, where the curve is steep.
    sizes: Array

    @classmethod
    def of(cls, points: Sequence[Point], stage: StageType, quantity: Quantity) -> "Series":
        flows = np.array([point.flow for point in points])
        values = np.array([getattr(point, quantity) for point in points])
        catalogue = stage.curve(quantity, flows)
        nominal = float(stage.curve(quantity, stage.nominal_flow)[0])
        sizes = np.maximum(catalogue, _SMALLEST_SCALE * nominal)
        level = float(np.median(values / sizes))
        far_out = flows > _WELL_BEYOND * stage.working_range[1]
        sizes = np.where(far_out, np.maximum(sizes, nominal), sizes)
        steepness = np.abs(stage.curve(quantity, flows * (1 + _STEP)) - catalogue) / _STEP / sizes
        sizes = sizes * max(abs(level), 1e-6)
        return cls(
            flows, values, catalogue, sizes * np.clip(steepness / _STEEP, 1, 2), level, sizes
        )

    def share(self, index: int, miss: float) -> float:
        """A share of a point's scale, as a share of the curve's value."""
        return float(miss * self.scales[index] / self.sizes[index])
