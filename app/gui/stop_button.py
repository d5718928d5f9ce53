"""STOP: the button, and the key that works wherever the focus is."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence, QMouseEvent, QShortcut
from PySide6.QtWidgets import QApplication, QPushButton

from app.gui.widgets.basics import emphasise
from app.wording import _

_STYLE = """
QPushButton { background: #c00018; color: white; border-radius: 5px }
QPushButton:pressed { background: #70000e }
"""
_POPUP_CHECK_MS = 40


class StopButton(QPushButton):
    """Never disabled. It acts as it goes down, so a hand that slides off has still stopped."""

    def __init__(self, key: str, stop: Callable[[], object]) -> None:
        super().__init__(_("STOP") + f"\n{key}")
        self._stop, self._key = stop, QKeySequence(key)
        self.setStyleSheet(_STYLE)
        self.setFixedHeight(84)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        emphasise(self, 26, bold=True)
        self.pressed.connect(lambda: stop())
        shortcut = QShortcut(self._key, self)
        shortcut.setContext(Qt.ShortcutContext.ApplicationShortcut)
        shortcut.setAutoRepeat(False)
        shortcut.activated.connect(self._stop_and_close_lists)
        # An open list takes every key and click. Filtering all events all the time would slow
        # the plots, so it is done only while a list is open.
        self._filtering = False
        self._watch = QTimer(self, interval=_POPUP_CHECK_MS)
        self._watch.timeout.connect(self._mind_popups)
        self._watch.start()
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        self._app = app
        app.focusChanged.connect(self._mind_popups)

    def _mind_popups(self) -> None:
        wanted = QApplication.activePopupWidget() is not None and self.isVisible()
        if wanted != self._filtering:
            self._filtering = wanted
            (self._app.installEventFilter if wanted else self._app.removeEventFilter)(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not (QApplication.activePopupWidget() and self._is_stop(event)):
            return False
        self._stop_and_close_lists()
        return True

    def _stop_and_close_lists(self) -> None:
        self._stop()
        if popup := QApplication.activePopupWidget():
            popup.close()

    def _is_stop(self, event: QEvent) -> bool:
        if event.type() is QEvent.Type.KeyPress and isinstance(event, QKeyEvent):
            return QKeySequence(event.key()) == self._key
        if event.type() is QEvent.Type.MouseButtonPress and isinstance(event, QMouseEvent):
            return self.rect().contains(self.mapFromGlobal(event.globalPosition().toPoint()))
        return False
