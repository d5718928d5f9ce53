"""A worded table on the screen."""

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from app.reports.tables import TextTable

_Index = QModelIndex | QPersistentModelIndex
_DISPLAY, _ALIGNMENT = Qt.ItemDataRole.DisplayRole.value, Qt.ItemDataRole.TextAlignmentRole.value
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_WIDEST, _PADDING, _MEASURED_ROWS = 420, 18, 200


class _Model(QAbstractTableModel):
    table = TextTable([], [])

    def rowCount(self, parent: _Index | None = None) -> int:
        return len(self.table.rows)

    def columnCount(self, parent: _Index | None = None) -> int:
        return len(self.table.headings)

    def data(self, index: _Index, role: int = _DISPLAY) -> object:
        if role == _DISPLAY:
            return str(self.table.rows[index.row()][index.column()])
        is_number = role == _ALIGNMENT and index.column() not in self.table.text_columns
        return _RIGHT if is_number else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> object:
        if role == _ALIGNMENT and section in self.table.text_columns:
            return Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
        is_title = role == _DISPLAY and orientation is Qt.Orientation.Horizontal
        return self.table.headings[section] if is_title else None


class TableView(QTableView):
    selection_changed = Signal()

    def __init__(self, *, many: bool = False) -> None:
        super().__init__()
        self._model = _Model(self)
        self.setModel(self._model)
        modes = QAbstractItemView.SelectionMode
        self.setSelectionMode(modes.ExtendedSelection if many else modes.SingleSelection)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.horizontalHeader().setHighlightSections(False)
        self.selectionModel().selectionChanged.connect(lambda: self.selection_changed.emit())

    @property
    def table(self) -> TextTable:
        return self._model.table

    def show_table(self, table: TextTable) -> None:
        self._model.beginResetModel()
        self._model.table = table
        self._model.endResetModel()
        # Measured here: Qt's own fitting asks the model for every cell several times over.
        width = self.fontMetrics().horizontalAdvance
        for index, heading in enumerate(table.headings):
            texts = sorted({row[index] for row in table.rows[:_MEASURED_ROWS]}, key=len)[-5:]
            self.setColumnWidth(index, min(max(map(width, [heading, *texts])) + _PADDING, _WIDEST))
        self.horizontalHeader().setStretchLastSection(len(table.headings) - 1 in table.text_columns)
        self.selection_changed.emit()

    def selected_rows(self) -> list[int]:
        return sorted(index.row() for index in self.selectionModel().selectedRows())
