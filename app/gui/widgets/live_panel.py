"""Any live run on the screen: its step, questions, readouts and trends."""

from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from app.bench.console import Event, Notice, Question, Step
from app.bench.guidance import guidance_text
from app.bench.live import LiveRun
from app.gui.context import Context
from app.gui.widgets.basics import Note, button, column, holder, label, lay_out, row
from app.gui.widgets.fields import parse_number
from app.gui.widgets.readouts import Readouts
from app.gui.widgets.trends import LiveTrends
from app.wording import _, word
from app.wording.quantities import clock_time
from drivers.values import Frame


class LivePanel(QWidget):
    """Holds the step, the questions and the readouts. Its page places `trends` where it likes."""

    # Only those of the run being followed.
    happened = Signal(object)
    ended = Signal(object)

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.run: LiveRun[Any] | None = None
        self.frame: Frame | None = None
        self._question: Question | None = None
        self._until: float | None = None
        self.step = label(wrap=True, size=19, bold=True)
        self.time_left = label(size=19)
        self.notice, self.prompt, self.guidance = Note(), Note(size=17), Note(size=22)
        self.value = QLineEdit()
        self.value.setMaximumWidth(140)
        self.value.returnPressed.connect(self._confirm)
        self.yes = button(_("Yes"), self._confirm, primary=True)
        self.no = button(_("No, stop"), lambda: self._answer(False))
        self.at_end = button(_("The valve is fully open"), self._valve_at_end)
        for each in (self.yes, self.no, self.at_end):
            each.setMinimumSize(110, 38)
        self._asking = holder(row((self.prompt, 1), self.value, self.yes, self.no))
        self._guiding = holder(row((self.guidance, 1), self.at_end))
        self.readouts, self.trends = Readouts(), LiveTrends()
        self.readouts.channel_clicked.connect(self._trend_of)
        heading = row((self.step, 1), self.time_left)
        lay_out(self, column(heading, self._asking, self._guiding, self.notice, self.readouts))
        self._asking.hide()
        self._guiding.hide()
        context.frames.connect(self._take_frames)
        context.happened.connect(self._take_event)
        context.ticked.connect(self._refresh)
        context.ended.connect(self._end)

    def follow(self, run: LiveRun[Any]) -> None:
        self.run, self.frame, self._until = run, None, None
        self.readouts.set_channels(run.stand_file.settings.channels)
        self.trends.set_channels(run.stand_file.settings.channels)
        self.step.setText(_("Connecting to the stand"))
        self.notice.say("")

    def _take_frames(self, frames: list[Frame]) -> None:
        if self.run:
            for frame in frames:
                self.trends.add(frame)
            self.frame = frames[-1]
            self.readouts.show_frame(self.frame)
            if self.trends.isVisible():
                self.trends.redraw()

    def _take_event(self, event: Event) -> None:
        if not self.run:
            return
        if isinstance(event, Step):
            self.step.setText(word(event.message))
            self._until = event.until
        elif isinstance(event, Notice):
            self.notice.say(word(event.message), "info")
        self.happened.emit(event)

    def _refresh(self) -> None:
        console = self.run.console if self.run else None
        question, guidance = (console.question, console.guidance) if console else (None, None)
        if question is not self._question:
            self._ask(question)
        self._guiding.setVisible(guidance is not None)
        if guidance:
            self.guidance.say(guidance_text(guidance), "warning")
        text = ""
        if console and self.frame and self._until is not None:
            left = round(self._until - self.frame.time)
            timed = _("{time} left").format(time=clock_time(left))
            text = timed if left >= 0 else _("waiting for steady readings")
        self.time_left.setText(text)

    def _ask(self, question: Question | None) -> None:
        self._question = question
        self._asking.setVisible(question is not None)
        self._asking.setEnabled(True)
        if question:
            self.prompt.say(word(question.message), "warning")
            self.value.clear()
            self.value.setVisible(question.channel is not None)
            self.yes.setText(_("Enter") if question.channel else _("Yes"))
            # A stray Enter or Space must not confirm anything, so no button takes the focus.
            (self.value if question.channel else self.step).setFocus()

    def _confirm(self) -> None:
        if self._question and self._question.channel is None:
            self._answer(True)
        elif (number := parse_number(self.value.text())) is not None:
            self._answer(number)
        else:
            self.notice.say(_('"{text}" is not a number').format(text=self.value.text()))

    def _answer(self, value: bool | float) -> None:
        if self.run and self._question:
            self.run.console.answer(self._question, value)
            self._asking.setEnabled(False)

    def _valve_at_end(self) -> None:
        if self.run:
            self.run.console.valve_at_end = True

    def _trend_of(self, name: str) -> None:
        channel = self.trends.channel
        channel.choose("" if channel.key == name else name)

    def _end(self, run: LiveRun[Any]) -> None:
        if run is self.run:
            self.run = None
            self._refresh()
            self.ended.emit(run)
