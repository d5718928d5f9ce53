"""Which part of a pump is worn, from its head and its motor's current (Mikhailov and Petrov)."""

from processing.diagnosis.geometry import Part, Wear
from processing.diagnosis.method import Diagnosis, diagnose
from processing.diagnosis.sizes import Severity
from processing.diagnosis.sweep import Signal, Sweep
from processing.diagnosis.trend import Trend, follow
from processing.diagnosis.unit import Duty, Unit

__all__ = [
    "Diagnosis",
    "Duty",
    "Part",
    "Severity",
    "Signal",
    "Sweep",
    "Trend",
    "Unit",
    "Wear",
    "diagnose",
    "follow",
]
