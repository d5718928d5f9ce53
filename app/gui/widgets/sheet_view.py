"""A sheet as it was understood: each cell is coloured by its use, and a click corrects it."""

from collections.abc import Iterable
from functools import partial
from html import escape

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractItemView, QMenu, QTableView, QWidget

from app.files.columns import KINDS, Column
from app.files.grids import cell_name, column_letter
from app.files.headers import IGNORE
from app.files.sheets.account import Account, Role, Use
from app.files.sheets.blocks import Block
from app.files.sheets.rows import POINT
from app.files.sheets.sheet import Sheet
from app.gui.widgets.basics import button, column, label, lay_out, row
from app.reports.tables import capital
from app.wording import N_, _, term
from app.wording.quantities import localise, unit_text
from processing.units import unit_names

_Index = QModelIndex | QPersistentModelIndex
_Roles = Qt.ItemDataRole
COLOURS = {
    Role.HEADING: "#cfe2f7",
    Role.POINT: "#d7f0d5",
    Role.FACT: "#ffe9a8",
    Role.ASIDE: "#e2e2e2",
}
_NAMES = {
    Role.HEADING: N_("Heading"),
    Role.POINT: N_("Reading"),
    Role.FACT: N_("Stated value"),
    Role.ASIDE: N_("Set aside"),
}
_INK, _FAINT_INK = QColor("#101010"), QColor("#555555")
_STATED = (
    *(Column.SPEED, Column.STAGES, Column.DENSITY, Column.TEMPERATURE, Column.IDLE_TORQUE),
    *(Column.VIBRATION, Column.INLET_PRESSURE, Column.FREQUENCY, Column.NOMINAL_FLOW),
    *(Column.MIN_FLOW, Column.MAX_FLOW, Column.SERIAL, Column.OPERATOR, Column.DATE),
)
_MOST_MERGES, _MEASURED_ROWS, _WIDEST, _NARROWEST = 500, 60, 170, 44


def use_text(use: Use) -> str:
    return ": ".join(filter(None, (_(_NAMES[use.role]), term(use.term) if use.term else "")))


class _Model(QAbstractTableModel):
    sheet: Sheet | None = None
    account = Account()
    width = 0

    def rowCount(self, parent: _Index | None = None) -> int:
        return len(self.sheet.grid.rows) if self.sheet else 0

    def columnCount(self, parent: _Index | None = None) -> int:
        return self.width

    def text(self, line: int, place: int) -> str:
        cells = self.sheet.grid.rows[line] if self.sheet else []
        cell = cells[place] if place < len(cells) else ""
        return cell[:200] if isinstance(cell, str) else localise(f"{cell:.8g}")

    def data(self, index: _Index, role: int = _Roles.DisplayRole) -> object:
        text = self.text(index.row(), index.column())
        if role == _Roles.DisplayRole or not text:
            return text or None
        if role not in (_Roles.BackgroundRole, _Roles.ForegroundRole, _Roles.ToolTipRole):
            return None
        use = self.account.use_of(index.row(), index.column())
        if role == _Roles.ToolTipRole:
            return f"<p>{escape(text)}</p><p>{escape(use_text(use))}</p>"
        if role == _Roles.ForegroundRole:
            return _FAINT_INK if use.role is Role.ASIDE else _INK
        return QColor(COLOURS[use.role])

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Roles.DisplayRole
    ) -> object:
        if role != _Roles.DisplayRole:
            return None
        return column_letter(section) if orientation is Qt.Orientation.Horizontal else section + 1


class SheetView(QWidget):
    # A column's place, and "quantity:unit" or "ignore".
    column_named = Signal(int, str)
    # A key and a choice, as `--answer` takes them.
    answered = Signal(str, str)
    undone = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._model = _Model(self)
        self.cells, self.menu = QTableView(), QMenu(self)
        self.cells.setModel(self._model)
        self.cells.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.cells.setWordWrap(False)
        self.cells.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.cells.clicked.connect(self._offer)
        self.cells.activated.connect(self._offer)
        legend = []
        for role, colour in COLOURS.items():
            legend.append(label(_(_NAMES[role])))
            legend[-1].setStyleSheet(f"background: {colour}; color: #101010; padding: 3px")
        self.undo = button(_("Undo my corrections"), self.undone.emit)
        hint = label(_("Click a cell to see how it was read, or to correct that."), wrap=True)
        lay_out(self, column((self.cells, 1), row(*legend, None, self.undo), hint), 4)

    def show_sheet(self, sheet: Sheet | None) -> None:
        model, was = self._model, self._model.sheet
        is_same = sheet and was and sheet.grid.rows == was.grid.rows
        if not is_same:
            model.beginResetModel()
        model.sheet, model.account = sheet, sheet.account if sheet else Account()
        if is_same:
            self.cells.viewport().update()
            return
        model.width = max(map(len, sheet.grid.rows), default=0) if sheet else 0
        model.endResetModel()
        self.cells.clearSpans()
        for (top, left), (bottom, right) in sheet.grid.marks.merged[:_MOST_MERGES] if sheet else ():
            self.cells.setSpan(top, left, bottom + 1 - top, right + 1 - left)
        width = self.fontMetrics().horizontalAdvance
        for place in range(model.width):
            texts = [model.text(n, place) for n in range(min(model.rowCount(), _MEASURED_ROWS))]
            widest = width(max(texts, key=len)) + 14
            self.cells.setColumnWidth(place, min(max(widest, _NARROWEST), _WIDEST))

    def _offer(self, index: QModelIndex) -> None:
        sheet, at = self._model.sheet, (index.row(), index.column())
        if sheet is None or not self._model.text(*at):
            return
        use, menu, block = self._model.account.use_of(*at), self.menu, sheet.main
        menu.clear()
        menu.addAction(f"{cell_name(*at)}. {use_text(use)}").setEnabled(False)
        line, place = block.view.in_view(*at)
        is_in_table = 0 <= place < len(block.header.titles) and line >= block.header.row
        is_note = use.role is Role.FACT or use.term in ("aside-remark", "aside-not-needed")
        if is_in_table and use.role is not Role.FACT:
            self._offer_table(block, line, place, use)
        if use.role is not Role.HEADING and (is_note or not is_in_table):
            stated = [
                own
                for own in _STATED
                if own in block.wanted or not KINDS[own] or own is Column.STAGES
            ]
            tell = partial(self.answered.emit, f"cell-{cell_name(*at)}")
            self._offer_quantities(menu.addMenu(_("This cell states")), stated, tell)
            if use.role is Role.FACT:
                menu.addAction(_("Set this value aside"), partial(tell, IGNORE))
        menu.popup(self.cells.viewport().mapToGlobal(self.cells.visualRect(index).bottomLeft()))

    def _offer_table(self, block: Block, line: int, place: int, use: Use) -> None:
        is_upright, menu = block.view.turned_from is None, self.menu
        name = partial(self.column_named.emit, place)
        holds = menu.addMenu(_("This column holds") if is_upright else _("This row holds"))
        self._offer_quantities(holds, block.wanted, name)
        drop = _("Set this column aside") if is_upright else _("Set this row aside")
        menu.addAction(drop, partial(name, IGNORE))
        if use.role is not Role.HEADING:
            tell = partial(self.answered.emit, block.view.row_key(line))
            menu.addSeparator()
            menu.addAction(_("This is a point"), partial(tell, POINT))
            menu.addAction(_("This is not a point"), partial(tell, IGNORE))

    def _offer_quantities(
        self, menu: QMenu, quantities: Iterable[Column], tell: "partial[None]"
    ) -> None:
        for quantity in quantities:
            title, units = capital(term(quantity)), unit_names(*KINDS[quantity])
            if len(units) < 2:
                menu.addAction(title, partial(tell, f"{quantity}:{''.join(units)}"))
                continue
            inner = menu.addMenu(title)
            for unit in units:
                inner.addAction(unit_text(unit), partial(tell, f"{quantity}:{unit}"))
