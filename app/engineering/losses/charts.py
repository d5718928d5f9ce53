"""Plots of a study of hydraulic losses."""

import math
from collections.abc import Callable

import numpy as np

from app.engineering.losses.case import MICRON, LossesStudy
from app.reports.charts import BLUE, GREEN, GREY, ORANGE, PALETTE, Area, Chart, Style, Trace
from app.reports.tables import axis_title
from app.wording import _
from app.wording.quantities import localise
from processing.curves import Array
from processing.losses import Change, Structure, predict

_HALF_BAR = 0.32
_SWEEP_POINTS = 21
_JOINED: tuple[Style, ...] = ("line", "points")


def losses_charts(study: LossesStudy) -> list[Chart]:
    """The designs side by side, then the efficiency as one thing at a time is changed."""
    structure, shape = study.structure, study.structure.geometry
    angles = np.linspace(min(30, shape.turn), 90, _SWEEP_POINTS)
    ratios = np.linspace(0, max(2, shape.oval_ratio), _SWEEP_POINTS)
    charts = [
        *_by_width(study),
        _bars(study),
        _sweep(structure, _("Turn angle, °"), angles, shape.turn, lambda x: Change(turn=x)),
        _sweep(
            structure,
            _("Oval periphery, r/b"),
            ratios,
            shape.oval_ratio,
            lambda x: Change(oval_ratio=x),
        ),
    ]
    if shape.roughness is not None and shape.channels:
        present = shape.roughness / MICRON
        sizes = np.linspace(0, max(1.5 * present, 20), _SWEEP_POINTS)
        title = _("Roughness, µm")
        charts.append(
            _sweep(structure, title, sizes, present, lambda x: Change(roughness=x * MICRON))
        )
    return charts


def _by_width(study: LossesStudy) -> list[Chart]:
    """The paper's figs. 2 and 3. Stages of one diameter are joined."""
    stages, title = study.by_width, _("Channel width, mm")
    if not stages:
        return []
    zetas, shares = Chart(title, _("Resistance ζ")), Chart(title, _("Rough share, %"))
    for index, diameter in enumerate(dict.fromkeys(own.diameter_mm for own in stages)):
        group = [own for own in stages if own.diameter_mm == diameter]
        x, measured, smooth, share = np.array(
            [(s.channel_width_mm, s.zeta_measured, s.zeta_smooth, s.rough_share) for s in group]
        ).T
        colour = PALETTE[index % len(PALETTE)]
        size = _(", ⌀ {size} mm").format(size=localise(f"{diameter:g}")) if diameter else ""
        zetas.traces.extend(
            [
                Trace(x, measured, "line", colour),
                Trace(x, measured, "points", colour, _("measured") + size),
                Trace(x, smooth, "dashed", colour),
                Trace(x, smooth, "crosses", colour, _("smooth part") + size),
            ]
        )
        shares.traces.extend(Trace(x, 100 * share, style, colour) for style in _JOINED)
    return [zetas, shares]


def _bars(study: LossesStudy) -> Chart:
    heights = [(study.structure.smooth, study.structure.measured)]
    heights += [(d.prediction.smooth, d.prediction.resistance) for d in study.designs]
    numbers = np.arange(len(heights), dtype=float)
    # One outline for all the bars, which runs along the axis between them.
    x = np.add.outer(numbers, _HALF_BAR * np.array([-1, -1, 1, 1])).ravel()
    smooth, whole = (np.outer(own, [0, 1, 1, 0]).ravel() for own in zip(*heights, strict=True))
    areas = [
        Area(x, np.zeros_like(x), smooth, BLUE, _("smooth part"), 0.75),
        Area(x, smooth, whole, ORANGE, _("rough part"), 0.6),
    ]
    level = Trace(np.array([-0.5, len(heights) - 0.5]), np.full(2, heights[0][1]), "dashed", GREY)
    return Chart(_("Design № (0: as it is)"), _("Resistance ζ"), [level], areas, whole_x=True)


def _sweep(
    structure: Structure,
    title: str,
    values: Array,
    present: float,
    change: Callable[[float], Change],
) -> Chart:
    found = [predict(structure, change(float(x))) for x in values]
    pairs = [(own.efficiency or math.nan, own.wall_efficiency or math.nan) for own in found]
    by_paper, by_walls = 100 * np.array(pairs).T
    now = np.array([100 * structure.point.efficiency])
    traces = [
        Trace(values, by_paper, "dashed", GREEN, _("if the whole remainder is friction")),
        Trace(values, by_walls, "line", GREEN, _("by eq. 9 alone")),
        Trace(np.array([present]), now, "points", GREY, _("as it is")),
    ]
    return Chart(title, axis_title("efficiency"), traces, from_zero=False)
