"""Pure water at atmospheric pressure."""

import math

DEFAULT_DENSITY = 998.2
LIQUID_TEMPERATURES = (0.0, 100.0)


def density(temperature: float) -> float:
    """kg/m³ at a temperature in °C (Kell's equation).

    >>> round(density(20.0), 1)
    998.2
    """
    t = temperature
    numerator = 999.83952 + t * (
        16.945176
        + t * (-7.9870401e-3 + t * (-46.170461e-6 + t * (105.56302e-9 - t * 280.54253e-12)))
    )
    return numerator / (1 + 16.879850e-3 * t)


def viscosity(temperature: float) -> float:
    """Kinematic viscosity, m²/s, at a temperature in °C (Kestin, Sokolov and Wakeham).

    >>> round(viscosity(20.0) * 1e6, 3)
    1.004
    """
    below = 20.0 - temperature
    series = 1.2378 - 1.303e-3 * below + 3.06e-6 * below**2 + 2.55e-8 * below**3
    return 1.002e-3 * math.pow(10, below / (temperature + 96) * series) / density(temperature)
