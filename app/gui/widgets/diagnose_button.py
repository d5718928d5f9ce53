"""The way from a stored run to its diagnosis."""

from PySide6.QtWidgets import QPushButton

from app.acceptance.record import Record
from app.gui.context import Context
from app.wording import _


class DiagnoseButton(QPushButton):
    def __init__(self, context: Context) -> None:
        super().__init__(_("Diagnose the wear"))
        self._run_id: int | None = None
        self.clicked.connect(lambda: context.diagnosis_wanted.emit(self._run_id))
        self.hide()

    def offer(self, record: Record | None) -> None:
        """Shown only for a stored run that was finished."""
        self._run_id = record.run_id if record and record.result else None
        self.setVisible(self._run_id is not None)
