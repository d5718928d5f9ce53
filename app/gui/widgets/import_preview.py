"""How a table's columns are understood, with a way to say otherwise."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from app.files.columns import KINDS, Column
from app.files.grids import column_letter
from app.files.headers import AUTOMATIC, IGNORE
from app.files.tables import Preview
from app.gui.widgets.basics import Choice
from app.wording import _, term
from app.wording.quantities import unit_text
from processing.units import unit_names

_MOST_COLUMNS = 60
_TITLE, _QUANTITY, _UNIT, _VALUES = range(4)


class ImportPreview(QTableWidget):
    """A row for each column of the file."""

    changed = Signal()

    def __init__(self, wanted: Sequence[Column]) -> None:
        super().__init__(0, 4)
        self._quantities = {IGNORE: _("not used")} | {
            column.value: term(column) for column in wanted
        }
        self._titles: list[str] = []
        self.choices: dict[int, tuple[Choice, Choice]] = {}
        # What the user has chosen, as TableOptions.columns takes it.
        self.mapping: dict[str, str] = {}
        self.setHorizontalHeaderLabels([_("Heading"), _("Quantity"), _("Unit"), _("First values")])
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)

    def forget(self) -> None:
        self._titles, self.mapping, self.choices = [], {}, {}
        self.setRowCount(0)

    def show_preview(self, preview: Preview) -> None:
        header = preview.header
        if header.titles == self._titles:
            return
        self.forget()
        self._titles = header.titles
        places = range(min(len(header.titles), _MOST_COLUMNS))
        self.setRowCount(len(places))
        self.setVerticalHeaderLabels([column_letter(place) for place in places])
        for place in places:
            values = "; ".join(row[place] for row in preview.first_rows)
            self.setItem(
                place, _TITLE, QTableWidgetItem(f"{header.titles[place]} {header.units[place]}")
            )
            self.setItem(place, _VALUES, QTableWidgetItem(values))
            quantity, unit = self.choices[place] = Choice(self._quantities), Choice()
            if heading := preview.headings.get(place):
                quantity.choose(heading.column)
                self._offer_units(place)
                unit.choose(heading.unit.symbol if heading.unit else "")
            self.setCellWidget(place, _QUANTITY, quantity)
            self.setCellWidget(place, _UNIT, unit)
            quantity.currentIndexChanged.connect(lambda _index, place=place: self._choose(place))
            unit.currentIndexChanged.connect(lambda _index, place=place: self._choose(place))

    def name_column(self, place: int, mapping: str) -> None:
        """As if it had been chosen here."""
        for choice, key in zip(self.choices.get(place, ()), mapping.split(":"), strict=False):
            choice.blockSignals(True)
            choice.choose(key)
            choice.blockSignals(False)
            self._offer_units(place)
        self.mapping[f"#{place + 1}"] = mapping
        self.changed.emit()

    def undo(self) -> None:
        """The reader has remembered the choices, so it is told to forget them."""
        self._titles, self.mapping = [], dict.fromkeys(self.mapping, AUTOMATIC)
        self.changed.emit()

    def _offer_units(self, place: int) -> None:
        quantity, unit = self.choices[place]
        kinds = () if quantity.key == IGNORE else KINDS[Column(quantity.key)]
        # The first is no unit at all: one is never assumed.
        unit.offer({"": ""} | {name: unit_text(name) for name in unit_names(*kinds)})

    def _choose(self, place: int) -> None:
        self._offer_units(place)
        quantity, unit = self.choices[place]
        self.mapping[f"#{place + 1}"] = f"{quantity.key}:{unit.key}"
        self.changed.emit()
