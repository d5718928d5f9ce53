"""The form in which what was typed of a section is corrected."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from app.acceptance.job import DETAILS, Job
from app.acceptance.stored.corrections import Correction
from app.archive.shelves import named_stage
from app.gui.widgets.basics import button, column, label, lay_out, row
from app.gui.widgets.editors import FormEditor
from app.gui.widgets.fields import Document, Field
from app.wording import _, term
from db.database import Database


class CorrectionView(QWidget):
    wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        fields = [
            Field("serial", _("Serial number")),
            Field("stage_type", _("Stage type"), "choice"),
            Field("stages", _("Stages"), "whole"),
        ]
        for key, choices in DETAILS.items():
            options = {"": _("unstated")} | {choice: term(choice) for choice in choices}
            fields.append(
                Field(key, term(f"detail-{key}"), "choice" if choices else "text", options)
            )
        half = (len(fields) + 1) // 2
        self._forms = FormEditor(fields[:half]), FormEditor(fields[half:])
        self.inputs = {key: w for editor in self._forms for key, w in editor.inputs.items()}
        self._shown: Document = {}
        self.reason = QLineEdit(placeholderText=_("Why it is corrected"))
        self.save = button(_("Save as a new revision"), self.wanted.emit, primary=True)
        hint = _(
            "The original is kept. The verdict is worked out anew if the correction bears on it, "
            "and the new revision needs its own review."
        )
        forms = row(*((editor, 1) for editor in self._forms))
        saving = row((self.reason, 1), self.save)
        lay_out(self, column(label(hint, wrap=True), forms, saving, None), 8)

    def show_job(self, job: Job, stage_names: list[str]) -> None:
        as_tested = _("{name}, as in this run").format(name=job.stage.name)
        self.inputs["stage_type"].offer({"": as_tested} | {name: name for name in stage_names})
        for editor in self._forms:
            editor.load({"serial": job.serial, "stages": job.conditions.stages, **job.details})
        self._shown = self.values()
        self.reason.clear()

    def values(self) -> Document:
        return self._forms[1].store(self._forms[0].store({}))

    def changes(self) -> Document:
        """An emptied field is empty text."""
        now = self.values()
        keys = (key for key in self.inputs if now.get(key) != self._shown.get(key))
        return {key: now.get(key, "") for key in keys}


def correction_of(database: Database, changes: Document) -> Correction:
    name = changes.get("stage_type")
    return Correction(
        changes.get("serial"),
        changes["stages"] or 0 if "stages" in changes else None,
        named_stage(database, name) if name else None,
        {key: changes[key] for key in DETAILS if key in changes},
    )
