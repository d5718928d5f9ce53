"""The frame around the pages: navigation, messages, the login and Stop."""

import importlib
import pkgutil
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QCloseEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QListWidget, QMessageBox, QStackedWidget, QWidget

from app.bench.console import Event, Question, Step
from app.gui import pages
from app.gui.context import Context
from app.gui.login import LoginButton
from app.gui.widgets.basics import Note, button, column, emphasise, holder, label, lay_out, row
from app.wording import _, word

STOP_KEY = "F12"
_STOP_STYLE = """
QPushButton { background: #c00018; color: white; border-radius: 5px }
QPushButton:pressed { background: #70000e }
QPushButton:disabled { background: #b9a5a8 }
"""
_INFO_MS = 8000


class MainWindow(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        context.window = self
        self.setWindowTitle(f"pumpbench — {context.database.name}")
        self._closing = False
        self.close_question: QMessageBox | None = None
        self._specs = _page_specs()
        self._pages: dict[str, Any] = {}
        self._stack = QStackedWidget()
        self.navigation = QListWidget()
        self.navigation.setWordWrap(True)
        self.navigation.setSpacing(3)
        self.navigation.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.navigation.addItems([_(spec.TITLE) for spec in self._specs.values()])
        self.navigation.currentRowChanged.connect(self._turn_to)
        self.stop_button = button(_("STOP") + f"\n{STOP_KEY}", context.stop)
        self.stop_button.setStyleSheet(_STOP_STYLE)
        self.stop_button.setFixedHeight(84)
        self.stop_button.setEnabled(False)
        emphasise(self.stop_button, 26, bold=True)
        stop_key = QShortcut(QKeySequence(STOP_KEY), self)
        stop_key.setContext(Qt.ShortcutContext.ApplicationShortcut)
        stop_key.activated.connect(lambda: context.stop())
        self.status, self.login = label(wrap=True), LoginButton(context)
        self.status.setFixedHeight(4 * self.status.fontMetrics().lineSpacing())
        side = holder(column(self.stop_button, self.status, (self.navigation, 1), self.login))
        side.setFixedWidth(156)
        self.alarm, self.banner = Note(size=26), Note()
        self.silence = button(_("I have checked the stand"), self._silence)
        self._alarm_bar = holder(row((self.alarm, 1), self.silence))
        self._banner_bar = holder(row((self.banner, 1), button(_("Close"), lambda: self._say(""))))
        self._alarm_bar.hide()
        self._banner_bar.hide()
        lay_out(
            self, row(side, (column(self._alarm_bar, self._banner_bar, (self._stack, 1)), 1)), 6
        )
        self._beeper = QTimer(self, interval=700)
        self._beeper.timeout.connect(QApplication.beep)
        self._fader = QTimer(self, interval=_INFO_MS, singleShot=True)
        self._fader.timeout.connect(lambda: self._say(""))
        context.said.connect(self._say)
        context.alarmed.connect(self._sound_alarm)
        context.began.connect(self._began)
        context.happened.connect(self._happened)
        context.ended.connect(self._ended)
        context.run_wanted.connect(self._open_run)
        context.continue_wanted.connect(self._continue_run)
        context.diagnosis_wanted.connect(self._diagnose_run)
        self.resize(1340, 700)
        self.navigation.setCurrentRow(0)

    def page(self, name: str) -> Any:
        if name not in self._pages:
            module = importlib.import_module(f"{pages.__name__}.{name}.page")
            self._pages[name] = module.Page(self._context)
            self._stack.addWidget(self._pages[name])
        return self._pages[name]

    def show_page(self, name: str) -> Any:
        self.navigation.setCurrentRow(list(self._specs).index(name))
        return self.page(name)

    def prepare_pages(self) -> None:
        """Before the window is shown, so that turning to a page never stalls it."""
        for name in self._specs:
            self.page(name)

    def _turn_to(self, index: int) -> None:
        self._say("")
        self._stack.setCurrentWidget(self.page(list(self._specs)[index]))

    def _open_run(self, run_id: int) -> None:
        self.show_page("archive").open_run(run_id)

    def _continue_run(self, run_id: int) -> None:
        self.show_page("testing").offer_to_continue(run_id)

    def _diagnose_run(self, run_id: int) -> None:
        self.show_page("diagnosis").open_run(run_id)

    def _say(self, text: str, is_error: bool = False) -> None:
        self.banner.say(text, "error" if is_error else "info")
        self._banner_bar.setVisible(bool(text))
        self._fader.stop()
        if text and not is_error:
            self._fader.start()

    def _sound_alarm(self, text: str) -> None:
        self.alarm.say(text)
        self._alarm_bar.show()
        self._beeper.start()
        self.setWindowState(self.windowState() & ~Qt.WindowState.WindowMinimized)
        self.raise_()
        QApplication.alert(self)

    def _silence(self) -> None:
        self._alarm_bar.hide()
        self._beeper.stop()

    def _began(self) -> None:
        self._say("")
        self.stop_button.setEnabled(True)

    def _happened(self, event: Event) -> None:
        """The test goes on while another page is open."""
        if isinstance(event, Step):
            self.status.setText(word(event.message))
        elif isinstance(event, Question):
            self.status.setText(_("The test is waiting for your answer"))
            QApplication.alert(self)

    def _ended(self) -> None:
        self.stop_button.setEnabled(False)
        self.status.clear()
        if self.close_question:
            self.close_question.close()
        # A stop that was not confirmed must stay on the screen.
        if self._closing and not self._beeper.isActive():
            QTimer.singleShot(0, self, self.close)
        self._closing = False

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._context.live is None:
            return
        event.ignore()
        if self.close_question or self._closing:
            return
        # Not modal: Stop stays within reach.
        box = self.close_question = QMessageBox(self)
        box.setWindowModality(Qt.WindowModality.NonModal)
        box.setWindowTitle("pumpbench")
        box.setText(_("A test is running. Stop the stand and close?"))
        stop = box.addButton(_("Stop and close"), QMessageBox.ButtonRole.DestructiveRole)
        box.setDefaultButton(box.addButton(_("Go on testing"), QMessageBox.ButtonRole.RejectRole))
        stop.clicked.connect(self.stop_and_close)
        box.finished.connect(self._forget_question)
        box.show()

    def stop_and_close(self) -> None:
        self._closing = self._context.live is not None
        self._context.stop()
        if not self._closing:
            self.close()

    def _forget_question(self) -> None:
        if self.close_question:
            self.close_question.deleteLater()
            self.close_question = None


def _page_specs() -> dict[str, Any]:
    names = [module.name for module in pkgutil.iter_modules(pages.__path__)]
    specs = {name: importlib.import_module(f"{pages.__name__}.{name}") for name in names}
    return dict(sorted(specs.items(), key=lambda item: item[1].ORDER))
