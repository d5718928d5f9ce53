"""The plant's letterhead, protocol numbers, policy and automatic copies."""

from dataclasses import asdict, replace
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QPixmap, QShowEvent
from PySide6.QtWidgets import QWidget

from app.archive.plant import Plant, plant_of, read_logo, save_plant
from app.gui.context import Context
from app.gui.widgets.basics import button, column, label, lay_out, row
from app.gui.widgets.editors import FormEditor
from app.gui.widgets.fields import Field
from app.wording import _, term

_LOGO_SIZE = 200, 56


class PlantView(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._plant = context, Plant()
        self.form, self.logo = FormEditor(_fields()), label()
        self.choose_logo = button(_("Choose a logo…"), self._choose_logo)
        self.remove_logo = button(_("Remove"), lambda: self._show_logo(""))
        self.save = button(_("Save"), lambda: context.attempt(self._save), primary=True)
        hint = _(
            "In the pattern, {n:4} is the count with four digits, {bench} the bench's mark and "
            "{uid} a code of the run; {year}, {yy}, {month} and {day} give the date. "
            "The central database's password is not saved here: it comes from the pgpass file."
        )
        logo = row(self.choose_logo, self.remove_logo, self.logo, None)
        parts = column(self.form, logo, label(hint, wrap=True), row(None, self.save), None)
        lay_out(self, parts, 8)

    def showEvent(self, event: QShowEvent) -> None:
        self._context.background(lambda: plant_of(self._context.database), self._show)

    def _show(self, plant: Plant) -> None:
        self._plant = plant
        self.form.load(asdict(plant))
        self._show_logo(plant.logo)

    def _show_logo(self, logo: str) -> None:
        self._plant, picture = replace(self._plant, logo=logo), QPixmap()
        if picture.loadFromData(self._plant.logo_picture or b""):
            smooth = Qt.TransformationMode.SmoothTransformation
            picture = picture.scaled(*_LOGO_SIZE, Qt.AspectRatioMode.KeepAspectRatio, smooth)
        self.logo.setPixmap(picture)
        self.remove_logo.setEnabled(bool(logo))

    def _choose_logo(self) -> None:
        self._context.choose_files(
            "PNG, JPEG (*.png *.jpg *.jpeg *.bmp)", lambda paths: self._take_logo(paths[0])
        )

    def _take_logo(self, path: Path) -> None:
        self._context.background(lambda: read_logo(path), self._show_logo)

    def _save(self) -> None:
        context, actor = self._context, self._context.actor
        # An empty field is the default, but for a flag that is not ticked.
        values = self.form.store({"logo": self._plant.logo})
        values.setdefault("may_approve_own", False)
        plant = Plant(**values)

        def saved(kept: Plant) -> None:
            self._show(kept)
            context.said.emit(_("The plant's settings are saved."), False)

        context.background(lambda: save_plant(context.database, actor, plant), saved)


def _fields() -> list[Field]:
    return [
        Field("name", term("plant-name")),
        Field("bench", term("plant-bench")),
        Field("number_pattern", term("plant-number_pattern"), hint=Plant.number_pattern),
        Field("may_approve_own", term("plant-may_approve_own"), "flag"),
        Field("backup_folder", term("plant-backup_folder")),
        Field("backups_kept", term("plant-backups_kept"), "whole"),
        Field("backup_hours", term("plant-backup_hours"), "number"),
        Field("central", term("plant-central"), hint="postgresql://user@server/pumps"),
    ]
