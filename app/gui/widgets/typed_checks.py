"""The fields of a rule set's typed checks. They change with the rule set."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGroupBox

from app.files.typed_checks import check_title, typed_values
from app.gui.widgets.basics import column
from app.gui.widgets.editors import FormEditor
from app.gui.widgets.fields import Document, Field
from app.reports.tables import capital
from app.wording import _, term
from app.wording.quantities import Shown
from processing.acceptance.rules import TypedCheck


class TypedChecksBox(QGroupBox):
    """Hidden while the rule set has none."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__(_("Typed checks"))
        self._checks: Sequence[TypedCheck] = ()
        self._form = FormEditor([])
        self._layout = column(self._form)
        self.setLayout(self._layout)
        self.hide()

    @property
    def inputs(self) -> dict[str, Any]:
        return self._form.inputs

    def offer(self, checks: Sequence[TypedCheck]) -> None:
        """Keeps what is typed, unless its unit changes. Does not signal a change."""
        if checks == self._checks:
            return
        same = {(check.name, check.unit) for check in self._checks}
        texts = self._form.store({})
        self._checks = checks
        self._layout.removeWidget(self._form)
        self._form.setParent(None)
        self._form = FormEditor([_field(check) for check in checks])
        self._form.load({c.name: texts.get(c.name) for c in checks if (c.name, c.unit) in same})
        self._form.changed.connect(self.changed)
        self._layout.addWidget(self._form)
        self.setVisible(bool(checks))

    def values(self) -> dict[str, bool | float]:
        return typed_values(self._checks, self._form.store({}))

    def show_values(self, values: dict[str, bool | float]) -> None:
        document: Document = {}
        for check in self._checks:
            value = values.get(check.name)
            if isinstance(value, bool):
                document[check.name] = "yes" if value else "no"
            elif value is not None:
                document[check.name] = check.measure.unit.from_si(value)
        self._form.load(document)

    def clear(self) -> None:
        """One section's values must never pass for the next one's."""
        self.show_values({})


def _field(check: TypedCheck) -> Field:
    title, unit = capital(check_title(check)), check.measure.unit
    if check.unit is None:
        # No answer is chosen beforehand.
        return Field(check.name, title, "choice", {"": "", "yes": term("yes"), "no": term("no")})
    return Field(check.name, Shown(unit.kind, unit).heading(title))
