"""The catalogue's curves as a baseline, for a pump that was never measured when new."""

import math

import numpy as np

from processing.diagnosis.sweep import Accuracy, Sweep
from processing.stage import REFERENCE_DENSITY, StageType

# What a new pump may differ by (clauses 4.3 and 4.6 of the Expert Council's recommendations).
HEAD_TOLERANCE, POWER_TOLERANCE = 0.05, 0.08
_POINTS = 25
# Catalogues give 2910 rpm for 50 Hz.
_SLIP = 0.03


def catalogue_sweep(stage: StageType, stages: int) -> Sweep:
    """A tolerance counts as two standard deviations. Flow has the head's."""
    flow = np.linspace(*stage.span, _POINTS)
    return Sweep(
        stage.name,
        tuple(flow.tolist()),
        tuple((stages * stage.head(flow)).tolist()),
        power=tuple((stages * stage.power(flow)).tolist()),
        frequency=(stage.speed / (1 - _SLIP) / math.tau,) * _POINTS,
        speed=(stage.speed,) * _POINTS,
        density=(REFERENCE_DENSITY,) * _POINTS,
        viscosity=(1e-6,) * _POINTS,
        stages=stages,
        accuracy=Accuracy(HEAD_TOLERANCE / 2, HEAD_TOLERANCE / 2, POWER_TOLERANCE / 2),
        catalogue=True,
    )
