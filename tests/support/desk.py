"""A user at the window: clicks and keys go through Qt's own event system."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QLabel, QLineEdit

from app.gui.context import Context
from app.gui.launch import Shell, application
from app.gui.preferences import Preferences
from tests.support import wait_for

# What a 1366×768 screen leaves beside the title bar and the task bar.
SMALL_SCREEN = (1366, 696)


class Desk:
    def __init__(self, database, qtbot=None, prepare=False):
        self.app, self.qtbot = application(), qtbot
        self.context = Context(database, Preferences())
        self.shell = Shell(self.context, prepare=prepare)
        self.window.resize(*SMALL_SCREEN)
        self.window.show()
        self.settle()

    @property
    def window(self):
        return self.shell.window

    @property
    def banner(self):
        return self.window.banner.text()

    def close(self):
        self.settle()
        self.shell.close()
        self.app.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def page(self, name):
        page = self.window.show_page(name)
        self.settle()
        return page

    def until(self, condition, seconds=120):
        if self.qtbot:
            self.qtbot.waitUntil(lambda: bool(condition()), timeout=seconds * 1000)
        else:
            wait_for(lambda: self.app.processEvents() or condition(), seconds)

    def settle(self):
        """Until the background work has been done and shown."""
        self.app.processEvents()
        self.until(lambda: self.context.jobs == 0)
        self.app.processEvents()

    def click(self, button):
        assert button.isVisible(), button.text()
        assert button.isEnabled(), button.text()
        left_end = button.rect().center()
        left_end.setX(8)
        QTest.mouseClick(button, Qt.MouseButton.LeftButton, pos=left_end)
        self.settle()

    def fill(self, inputs, **texts):
        for key, text in texts.items():
            if isinstance(inputs[key], QLineEdit):
                self.type(inputs[key], text)
            else:
                assert inputs[key].choose(text), text
        self.settle()

    def type(self, line, text):
        line.selectAll()
        # QTest can only press the keys of an English keyboard.
        QTest.keyClicks(line, text) if text and text.isascii() else line.insert(text)

    def choose_file(self, path):
        """In the file dialog that is open."""
        [dialog] = [d for d in self.window.findChildren(QFileDialog) if d.isVisible()]
        assert not dialog.isModal()
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()
        self.settle()

    def clipped(self):
        """What does not fit on the small screen as the window stands."""
        QApplication.processEvents()
        size = self.window.size()
        found = [] if size.toTuple() == SMALL_SCREEN else [f"the window grew to {size.toTuple()}"]
        for widget in [
            *self.window.findChildren(QLabel),
            *self.window.findChildren(QAbstractButton),
        ]:
            if not (widget.isVisible() and widget.text()):
                continue
            if isinstance(widget, QLabel) and widget.wordWrap():
                fits = widget.heightForWidth(widget.width()) <= widget.height() + 1
            else:
                fits = widget.sizeHint().width() <= widget.width() + 1
            found += [] if fits else [widget.text()]
        return found
