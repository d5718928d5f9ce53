"""The wear equations solved the plain way, sharing no code with the product."""

import math

from scipy.integrate import solve_ivp
from scipy.optimize import brentq


def axial(gap, head, length=0.006, viscosity=1e-6):
    def excess(c):
        reynolds = 2 * gap * c / viscosity
        darcy = 96 / reynolds if reynolds < 2039.7 else 0.3164 / reynolds**0.25
        return (1.5 + darcy * length / (2 * gap)) * c * c - 2 * 9.80665 * head

    return brentq(excess, 1e-9, 1000)


def leakage(gap, head, radius=0.0268):
    return math.pi * ((radius + gap) ** 2 - radius**2) * axial(gap, head)


def integrate(
    k,
    hours,
    *,
    rpm=4500,
    head=10.52,
    radius=0.0268,
    length=0.006,
    gap=0.175e-3,
    sand=10.0,
    particle=0.6e-3,
    viscosity=1e-6,
    tolerance=1e-9,
):
    """Gaps in mm, and the hour at which jamming ends. `head` may be a function of the gap."""

    def rate(_time, state, factor):
        own_head = head(state[0]) if callable(head) else head
        w = math.hypot(axial(state[0], own_head, length, viscosity), rpm * math.pi / 60 * radius)
        return [3600 * factor * k * w**3 * sand]

    def freed(_time, state, _factor):
        return 0.75 * state[0] - particle

    freed.terminal = True
    options = {"rtol": tolerance, "atol": 1e-14, "dense_output": True}
    event, jammed = 0.0, None
    if particle > 0.75 * gap:
        jammed = solve_ivp(rate, (0, 1e9), [gap], args=(10,), events=freed, **options)
        event, gap = jammed.t[-1], jammed.y[0, -1]
    free = solve_ivp(rate, (event, event + max(hours)), [gap], args=(1,), **options)
    gaps = [1000 * (jammed if hour < event else free).sol(hour)[0] for hour in hours]
    return gaps, event or None
