"""Abrasive wear of an interstage seal.

Ostrovskij and Pesherenko, "Calculations of the rate hydroabrasive wear interstage seal oil
pump", 2012.
"""

from processing.wear.duty import Duty, HeadCurve, Sand, concentration_by_mass
from processing.wear.fitting import Fit, Measurements, fit_k
from processing.wear.forecast import Forecast, Life, Moments
from processing.wear.growth import grow
from processing.wear.seal import Seal
from processing.wear.validity import PAPER_TEST, Basis, fit_notices, forecast_notices

__all__ = [
    "PAPER_TEST",
    "Basis",
    "Duty",
    "Fit",
    "Forecast",
    "HeadCurve",
    "Life",
    "Measurements",
    "Moments",
    "Sand",
    "Seal",
    "concentration_by_mass",
    "fit_k",
    "fit_notices",
    "forecast_notices",
    "grow",
]
