"""Labels, buttons and layouts, made in one line. A label never reads its text as markup."""

from collections.abc import Callable, Iterable, Mapping

from PySide6.QtCore import QCoreApplication, QEvent, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QComboBox,
    QFormLayout,
    QFrame,
    QGroupBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from app.wording import _

# All is grey while all is well. These two are kept for what is not.
ALARM, WARNING = "#c00018", "#f2a900"
INK, FAINT = "#222222", "#8a8f96"
# Sent to its window by every button, before it acts.
ACTION = QEvent.Type(QEvent.registerEventType())
# A widget or a layout, alone or with its stretch; None is empty stretch.
Part = QWidget | QLayout | tuple[QWidget | QLayout, int] | None


def label(text: str = "", *, wrap: bool = False, size: int = 0, bold: bool = False) -> QLabel:
    """`size` is in pixels."""
    made = QLabel(text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setWordWrap(wrap)
    if wrap:
        made.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        # A long word, such as a path, must not widen the window.
        made.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    emphasise(made, size, bold=bold)
    return made


def simulated_mark() -> QLabel:
    """Hidden until it is needed, in a colour that means nothing else."""
    made = label(_("SIMULATED DATA"), bold=True)
    made.setStyleSheet("background: #332288; color: white; padding: 2px 6px")
    made.hide()
    return made


def emphasise(widget: QWidget, size: int, *, bold: bool) -> None:
    font = widget.font()
    font.setBold(bold)
    if size:
        font.setPixelSize(size)
    widget.setFont(font)


def button(text: str, on_click: Callable[[], object], *, primary: bool = False) -> QPushButton:
    made = QPushButton(text)
    made.clicked.connect(_announce_action)
    made.clicked.connect(lambda: on_click())
    if primary:
        emphasise(made, 0, bold=True)
    return made


def _announce_action() -> None:
    for window in QApplication.topLevelWidgets():
        if window.isVisible():
            QCoreApplication.sendEvent(window, QEvent(ACTION))


class Choice(QComboBox):
    """Keys shown under their own words."""

    def __init__(self, options: Mapping[str, str] | Iterable[str] = ()) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(10)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.offer(options)

    def offer(self, options: Mapping[str, str] | Iterable[str]) -> None:
        """Keeps the choice if it is still there. Does not signal a change."""
        chosen, was_blocked = self.key, self.blockSignals(True)
        self.clear()
        for key in options:
            self.addItem(options[key] if isinstance(options, Mapping) else key, key)
        self.choose(chosen)
        self.blockSignals(was_blocked)

    @property
    def key(self) -> str:
        return str(self.currentData() or "")

    def choose(self, key: str) -> bool:
        index = self.findData(key)
        if index >= 0:
            self.setCurrentIndex(index)
        return index >= 0

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling a form must not change the choices under the pointer."""
        event.ignore()


def _fill(layout: QBoxLayout, parts: Iterable[Part]) -> None:
    for part in parts:
        item, stretch = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item, stretch)
        else:
            layout.addWidget(item, stretch)


def row(*parts: Part) -> QHBoxLayout:
    layout = QHBoxLayout()
    _fill(layout, parts)
    return layout


def column(*parts: Part) -> QVBoxLayout:
    layout = QVBoxLayout()
    _fill(layout, parts)
    return layout


def form(*rows: tuple[str, QWidget | QLayout]) -> QFormLayout:
    layout = QFormLayout()
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for name, field in rows:
        layout.addRow(label(name), field)
    return layout


def holder(layout: QLayout, margin: int = 0) -> QWidget:
    widget = QWidget()
    lay_out(widget, layout, margin)
    return widget


def lay_out(widget: QWidget, layout: QLayout, margin: int = 0) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    widget.setLayout(layout)


def group(title: str, content: QLayout | QWidget) -> QGroupBox:
    box = QGroupBox(title)
    box.setLayout(content if isinstance(content, QLayout) else column(content))
    return box


def scrolling(content: QLayout | QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(holder(content, 2) if isinstance(content, QLayout) else content)
    return area


class Note(QLabel):
    """A coloured line of text that takes no room while it is empty."""

    COLOURS = {  # noqa: RUF012
        "info": ("#dfe2e6", INK),
        "warning": ("#fff3cd", "#5a4100"),
        "error": ("#fde2e2", "#8a0014"),
    }

    def __init__(self, size: int = 0) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        emphasise(self, size, bold=bool(size))
        self._kind = ""
        self.hide()

    def say(self, text: str, kind: str = "error") -> None:
        if kind != self._kind:
            self._kind = kind
            self.setStyleSheet(
                "background: {}; color: {}; padding: 5px".format(*self.COLOURS[kind])
            )
        if text != self.text():
            self.setText(text)
            self.setVisible(bool(text))
