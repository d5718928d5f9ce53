"""What every page shows around itself: the alarm above it, and the line of messages below."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QFrame, QWidget

from app.archive.alarms import AlarmEntry, what_to_do
from app.gui.context import Context
from app.gui.widgets.basics import ALARM, Note, button, column, emphasise, label, lay_out, row
from app.reports.tables import capital
from app.wording import _, word

_BEEP_MS, _MOST_SHOWN = 700, 4
MESSAGE_HEIGHT = 28


class AlarmBanner(QFrame):
    """Red and sounding, until someone has acknowledged what it shows."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._shown: list[AlarmEntry] = []
        self.setObjectName("alarm")
        self.setStyleSheet(f"#alarm {{ background: {ALARM} }} QLabel {{ color: white }}")
        self.cause, self.advice = label(wrap=True, size=15, bold=True), label(wrap=True, size=14)
        self.acknowledge = button(_("Acknowledge"), self._acknowledge)
        self.acknowledge.setMinimumSize(150, 44)
        # A scanner's Enter or a stray Space must not silence an alarm.
        self.acknowledge.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        emphasise(self.acknowledge, 16, bold=True)
        lay_out(self, row((column(self.cause, self.advice), 1), self.acknowledge), 6)
        self.beeper = QTimer(self, interval=_BEEP_MS)
        self.beeper.timeout.connect(self._beep)
        context.alarms.changed.connect(self.refresh)
        self.hide()

    def refresh(self) -> None:
        waiting = self._context.alarms.waiting
        self._shown = waiting[:_MOST_SHOWN]
        lines = [f"▲ {alarm_text(entry)}" for entry in self._shown]
        self.cause.setText("\n".join(lines))
        advice = " ".join(dict.fromkeys(what_to_do(entry.cause) for entry in self._shown))
        if more := len(waiting) - len(self._shown):
            advice += " " + _("More alarms: {count}.").format(count=more)
        self.advice.setText(advice)
        self.setVisible(bool(waiting))
        if not waiting:
            self.beeper.stop()
        elif not self.beeper.isActive():
            self._beep()
            self.beeper.start()

    def _beep(self) -> None:
        QApplication.beep()

    def _acknowledge(self) -> None:
        self._context.alarms.acknowledge(self._context.operator, self._shown)


def alarm_text(entry: AlarmEntry) -> str:
    text = capital(word(entry.cause))
    return text + " " + _("(simulation)") if entry.simulated else text


class MessageLine(QFrame):
    """Has a place of its own and grows over the page if it must, so that no control ever moves."""

    def __init__(self, parent: QWidget, place: QWidget) -> None:
        super().__init__(parent)
        self._place = place
        self.note = Note()
        self.close_button = button(_("Close"), lambda: self.say(""))
        self.close_button.setFixedHeight(MESSAGE_HEIGHT - 2)
        self.close_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAutoFillBackground(True)
        lay_out(self, row((self.note, 1), self.close_button))
        self.hide()

    def say(self, text: str, is_error: bool = False) -> None:
        self.note.say(text, "error" if is_error else "info")
        self.setVisible(bool(text))
        self.fit()
        self.raise_()

    def fit(self) -> None:
        place = self._place.geometry()
        needed = self.note.heightForWidth(place.width() - self.close_button.sizeHint().width() - 12)
        height = min(max(needed, MESSAGE_HEIGHT), max(place.bottom() // 2, MESSAGE_HEIGHT))
        self.setGeometry(place.left(), place.bottom() + 1 - height, place.width(), height)
