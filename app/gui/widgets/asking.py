"""A question before something that cannot be taken back."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from app.wording import _


def ask(parent: QWidget, text: str, yes: str, then: Callable[[], object]) -> QMessageBox:
    """Not modal, so that Stop stays within reach. Enter and Escape both say no."""
    for earlier in parent.findChildren(QMessageBox):
        earlier.close()
    box = QMessageBox(parent)
    box.setWindowModality(Qt.WindowModality.NonModal)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWindowTitle("pumpbench")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.addButton(yes, QMessageBox.ButtonRole.DestructiveRole).clicked.connect(lambda: then())
    box.setDefaultButton(box.addButton(_("Cancel"), QMessageBox.ButtonRole.RejectRole))
    box.show()
    return box
