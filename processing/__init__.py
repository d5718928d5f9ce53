"""Pure functions and frozen values, in SI units. Speed is rad/s and temperature is °C."""
