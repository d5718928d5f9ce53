"""Large live values, each with its unit and quality."""

from collections.abc import Mapping

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QColor, QFont, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from app.bench.interlocks import quality_name
from app.bench.tables import channel_titles
from app.gui.widgets.basics import lay_out
from app.gui.widgets.trends import channel_colour
from app.reports.charts import VERDICT_COLOURS
from app.wording import _, term
from app.wording.quantities import NOTHING, Shown, decimals_for, fixed
from drivers.config import KIND_OF, ChannelConfig, Role
from drivers.values import Frame, Quality, Sample

_PER_ROW = 6
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class Readout(QWidget):
    """Painted by hand: labels would lay the whole window out again at every new value."""

    clicked = Signal()

    def __init__(self, title: str, channel: ChannelConfig, colour: str) -> None:
        super().__init__()
        self._title, self._channel, self._colour = title, channel, QColor(colour)
        self._shown = Shown(KIND_OF[channel.role])
        low, high = map(self._shown.unit.from_si, channel.si_range)
        self._decimals = decimals_for(0.999 * (high - low), 4)
        self.value, self.problem = NOTHING, ""
        self._is_usual = False
        self._small, self._large = QFont(self.font()), QFont(self.font())
        self._small.setPixelSize(12)
        self._large.setPixelSize(28)
        self._large.setBold(True)
        self.setFixedHeight(54)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def show_sample(self, sample: Sample) -> None:
        value, problem = NOTHING, ""
        # A fine flowmeter is over its range whenever a coarser one is in use.
        idle_meter = self._channel.role is Role.FLOW and sample.quality is Quality.OVER_RANGE
        self._is_usual = self._channel.manual or idle_meter
        if not sample.usable:
            problem = _("typed in") if self._channel.manual else term(quality_name(sample))
        elif self._channel.role is Role.EMERGENCY_STOP:
            value, problem = (_("ready"), "") if sample.value >= 0.5 else ("✘", _("pressed"))
        else:
            value = fixed(self._shown.unit.from_si(sample.value), self._decimals)
        if (value, problem) != (self.value, self.problem):
            self.value, self.problem = value, problem
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        is_bad = bool(self.problem) and not self._is_usual
        painter, width = QPainter(self), self.width()
        painter.fillRect(self.rect(), QColor("#fde2e2" if is_bad else "#ffffff"))
        painter.fillRect(0, 0, 5, self.height(), self._colour)
        painter.setPen(QColor(VERDICT_COLOURS["FAIL"] if is_bad else "#222222"))
        painter.setFont(self._small)
        metrics = painter.fontMetrics()
        title = metrics.elidedText(self._title, Qt.TextElideMode.ElideRight, width - 14)
        painter.drawText(QRect(10, 1, width - 14, 17), _LEFT, title)
        painter.drawText(QRect(10, 28, width - 14, 22), _RIGHT, self.problem or self._shown.symbol)
        painter.setFont(self._large)
        painter.drawText(QRect(10, 17, width - 14, 36), _LEFT, self.value)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.clicked.emit()


class Readouts(QWidget):
    channel_clicked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._grid = QGridLayout()
        self._grid.setSpacing(3)
        self.tiles: dict[str, Readout] = {}
        lay_out(self, self._grid)

    def set_channels(self, channels: Mapping[str, ChannelConfig]) -> None:
        for tile in self.tiles.values():
            self._grid.removeWidget(tile)
            tile.deleteLater()
        self.tiles = {}
        for index, (name, title) in enumerate(channel_titles(channels).items()):
            tile = self.tiles[name] = Readout(title, channels[name], channel_colour(index))
            tile.clicked.connect(lambda name=name: self.channel_clicked.emit(name))
            self._grid.addWidget(tile, *divmod(index, _PER_ROW))

    def show_frame(self, frame: Frame) -> None:
        for name, tile in self.tiles.items():
            tile.show_sample(frame.samples[name])
