"""Tables 1 and 2 of Stasyuk et al., and stages to compute them for."""

from processing.losses import Geometry, OperatingPoint, analyse

# All, local, turns, peripheral turn, sharp turn. The printed 2.318 is a misprint for 2.368.
TABLE_1 = {
    "losses-radial": (2.909, 2.794, 1.322, 0.902, 0.734),
    "losses-diagonal-60": (2.484, 2.368, 0.797, 0.469, 0.338),
    "losses-diagonal-45": (2.236, 2.121, 0.549, 0.297, 0.196),
}
# By width, as printed: the change in local resistance, in friction, their sum, and that in %.
TABLE_2 = {
    3.0: (-0.748, 0.728, -0.020, -0.1),
    4.0: (-0.748, 0.612, -0.136, 1.6),
    6.3: (-0.748, 0.406, -0.342, -2.6),
    7.8: (-0.748, 0.334, -0.414, -3.4),
    8.2: (-0.748, 0.093, -0.655, -12.3),
    14.0: (-0.748, 0.075, -0.682, -16.4),
}
SMOOTH = 2.909
# The paper plots the stages' resistances but does not print them. They are inferred from figures
# other than the friction column, so that this column is a check: the narrow stages' from the
# 7.3 and 6.1 that channels 1.4 times longer add, the rest from the last two columns.
ROUGH = {3.0: 7.3 / 0.4, 4.0: 6.1 / 0.4} | {
    width: 100 * TABLE_2[width][2] / TABLE_2[width][3] - SMOOTH for width in (6.3, 7.8, 8.2, 14.0)
}


def table_1_row(structure):
    by_role = {part.role: part.weighted for part in structure.parts}
    peripheral = by_role["sharp_turn"] + by_role["return_turn"]
    turns = peripheral + by_role["inlet_turn"] + by_role["outlet_turn"]
    local = structure.smooth - by_role["channel_friction"]
    return structure.smooth, local, turns, peripheral, by_role["sharp_turn"]


def stage_with(rough, width_mm, **geometry):
    """5 m of head at 2 m/s, with the efficiency that leaves this rough resistance."""
    lost = (SMOOTH + rough) * 2.0**2 / (2 * 9.80665)
    point = OperatingPoint(flow=2.0 * 480e-6, head=5.0, efficiency=0.9 * 5 / (5 + lost))
    return analyse(point, Geometry(480e-6, width_mm / 1000, **geometry), smooth=SMOOTH)


def table_2_stage(width_mm):
    return stage_with(ROUGH[width_mm], width_mm)
