"""A matplotlib figure as vectors on a ReportLab page."""

import math
from typing import Any

from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.path import Path as Outline
from reportlab.lib.colors import Color
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from app.reports.document import Plots
from app.reports.figures import draw_charts, plotting

_NON_ZERO_WINDING: Any = 1
_POINTS_PER_INCH = 72
_ROW_HEIGHT, _LEGEND_HEIGHT, _TALLEST = 165, 35, 680


class _Renderer(RendererBase):
    def __init__(self, canvas: Canvas, font: str, size: tuple[float, float]) -> None:
        super().__init__()
        self._canvas, self._font, self._size = canvas, font, size

    def flipy(self) -> bool:
        return False

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self._size

    def draw_path(
        self,
        gc: GraphicsContextBase,
        path: Outline,
        transform: Any,
        rgbFace: Any = None,  # noqa: N803
    ) -> None:
        canvas = self._canvas
        canvas.saveState()
        if box := gc.get_clip_rectangle():
            clip = canvas.beginPath()
            clip.rect(*box.bounds)
            canvas.clipPath(clip, stroke=0)
        outline = canvas.beginPath()
        moves = {Outline.MOVETO: outline.moveTo, Outline.LINETO: outline.lineTo}
        segments = list(path.iter_segments(transform, simplify=False, curves=False))
        for numbers, code in segments:
            if code == Outline.CLOSEPOLY:
                outline.close()
            else:
                moves[code](*map(float, numbers))
        stroke, fill = gc.get_linewidth() > 0 and gc.get_rgb()[3] > 0, rgbFace is not None
        canvas.setStrokeColor(Color(*gc.get_rgb()))
        canvas.setLineWidth(gc.get_linewidth())
        dashes: Any = gc.get_dashes()[1]
        canvas.setDash([float(length) for length in dashes or ()])
        if fill:
            canvas.setFillColor(Color(*rgbFace))
        if segments:
            canvas.drawPath(outline, stroke=int(stroke), fill=int(fill), fillMode=_NON_ZERO_WINDING)
        canvas.restoreState()

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: Any,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        canvas = self._canvas
        canvas.saveState()
        canvas.translate(x, y)
        canvas.rotate(angle)
        canvas.setFillColor(Color(*gc.get_rgb()))
        canvas.setFont(self._font, prop.get_size_in_points())
        canvas.drawString(0, 0, s)
        canvas.restoreState()


class PlotsFlowable(Flowable):
    def __init__(self, plots: Plots, font: str, width: float) -> None:
        super().__init__()
        self._plots, self._font = plots, font
        rows = math.ceil(len(plots.charts) / plots.columns)
        self.width = width
        self.height = plots.height or min(rows * _ROW_HEIGHT + _LEGEND_HEIGHT, _TALLEST)

    def draw(self) -> None:
        inches = (self.width / _POINTS_PER_INCH, self.height / _POINTS_PER_INCH)
        with plotting(font_size=7.5):
            figure = draw_charts(self._plots.charts, self._plots.columns, inches)
            figure.set_dpi(_POINTS_PER_INCH)
            figure.draw(_Renderer(self.canv, self._font, (self.width, self.height)))
