"""The structure of a stage's hydraulic losses.

Stasyuk, Savin, Pogosyan, Savina and Rimer, "On structure of the hydraulic energy losses during
the multistage vane pump operation", 2023.
"""

from processing.losses.changes import Change, Prediction, predict
from processing.losses.elements import Section
from processing.losses.network import ElementKind, Factors, Geometry, Part
from processing.losses.structure import (
    DEFAULT_PRODUCT,
    Advice,
    OperatingPoint,
    Structure,
    Zone,
    analyse,
)

__all__ = [
    "DEFAULT_PRODUCT",
    "Advice",
    "Change",
    "ElementKind",
    "Factors",
    "Geometry",
    "OperatingPoint",
    "Part",
    "Prediction",
    "Section",
    "Structure",
    "Zone",
    "analyse",
    "predict",
]
