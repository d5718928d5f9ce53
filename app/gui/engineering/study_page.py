"""A page whose plots and tables follow a case as it is edited."""

import re
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from copy import deepcopy
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QPlainTextEdit, QTabWidget, QWidget

from app.archive.access import Actor
from app.engineering.files import write_study
from app.engineering.shelf import named_study, save_study, study_names
from app.engineering.tools import Case, Tool, with_balance, with_curve
from app.engineering.worded import Worded
from app.files.text import read_toml
from app.gui.context import Context, explain
from app.gui.engineering.source_box import SourceBox
from app.gui.widgets.basics import Note, button, column, holder, row, scrolling
from app.gui.widgets.charts_view import ChartsView
from app.gui.widgets.editors import FormEditor, TableEditor
from app.gui.widgets.fields import Field, put
from app.gui.widgets.shelf_page import ShelfPage
from app.gui.widgets.table_view import TableView
from app.reports.tables import TextTable
from app.wording import _, word
from processing.messages import PumpbenchError, located

_FORMS_WIDTH, _TABLES_HEIGHT = 400, 232
_MOST_TABLES, _LONG_HEADING, _HEADING_MARGIN = 4, 15, 12
_MOST_CHARTS = 4
_IN_LIST = re.compile(r"(.+?)\[(\d+)\](.*)")


class StudyPage(ShelfPage):
    """A subclass adds its forms and lists, then calls `finish`."""

    # Dropped when a stage is chosen, so that its curve gives them.
    POINT_KEYS: tuple[str, ...] = ()

    def __init__(self, context: Context, tool: Tool[Any]) -> None:
        super().__init__(context)
        self._tool = tool
        # Holds the keys that have no field, such as the copy from a balance study.
        self._loaded: Case = {}
        self._wanted: Case | None = None
        self._busy = False
        self._titles: dict[str, str] = {}
        self._forms: list[FormEditor] = []
        self.inputs: dict[str, Any] = {}
        self.lists: dict[str, TableEditor] = {}
        # The case last worked out, with its words; None while the inputs are wrong.
        self.shown: tuple[Case, Worded] | None = None
        self.source = SourceBox(context)
        self.source.chosen.connect(self._stage_chosen)
        self.form_tabs, self.tabs = QTabWidget(), QTabWidget()
        self.charts, self.conclusion = ChartsView(columns=2, count=_MOST_CHARTS), Note()
        self.tables = [TableView() for _n in range(_MOST_TABLES)]
        self.notes = QPlainTextEdit(readOnly=True)
        for view in (*self.tables, self.notes):
            self.tabs.addTab(view, "")
        self.new = button(_("New"), self._new)
        self.open = button(_("Open a case…"), self._choose_file)
        self.report = button(_("Study report…"), lambda: self._write((".pdf", ".xlsx")))
        self.export = button(_("Case to a file…"), lambda: self._write((".toml",)))

    def add_form(self, title: str, fields: Sequence[Field], *others: QWidget | None) -> None:
        """`others` stand around the form, which takes the place of None."""
        editor = FormEditor(fields)
        editor.changed.connect(self.check)
        self._forms.append(editor)
        self.inputs |= editor.inputs
        self._titles |= {field.key: field.title for field in fields}
        parts = [part or editor for part in others or (None,)]
        self.form_tabs.addTab(scrolling(column(*parts, None)), title)

    def add_list(self, key: str, title: str, fields: Sequence[Field], *above: QWidget) -> None:
        editor = self.lists[key] = TableEditor(fields)
        editor.changed.connect(self.check)
        self.name_keys(key, title, fields)
        self.tabs.addTab(holder(column(*above, (editor, 1))) if above else editor, f"✎ {title}")

    def name_keys(self, key: str, title: str, fields: Sequence[Field]) -> None:
        self._titles |= {key: title} | {f"{key}.{field.key}": field.title for field in fields}

    def finish(self) -> None:
        self.form_tabs.setFixedWidth(_FORMS_WIDTH)
        self.tabs.setFixedHeight(_TABLES_HEIGHT)
        self._show(None)
        editor = column((row(self.form_tabs, (self.charts, 1)), 1), self.conclusion, self.tabs)
        self.build(editor, self.new, self.open, self.export, self.report)

    def list_names(self) -> list[str]:
        examples = [_(title) for title, _note in self._tool.examples.values()]
        return list(dict.fromkeys([*examples, *study_names(self.context.database, self._tool)]))

    def fetch(self, name: str) -> Case:
        return named_study(self.context.database, self._tool, name)

    def load(self, document: Case) -> None:
        self._loaded = document
        self.source.hold(document.get("curve"))
        for editor in self._forms:
            editor.load(document)
        for key, table in self.lists.items():
            table.load(document.get(key, []))

    def case(self) -> Case:
        """As the fields have it."""
        case = deepcopy(self._loaded)
        for editor in self._forms:
            editor.store(case)
        for key, table in self.lists.items():
            put(case, key, table.rows() or None)
        put(case, "curve", self.source.curve)
        return case

    def edited(self) -> tuple[str, Callable[[Actor], tuple[int, bool]]]:
        case, database = self.case(), self.context.database

        def keep(actor: Actor) -> tuple[int, bool]:
            return save_study(database, actor, self._tool, self._whole(case))

        return case.get("name", ""), keep

    def check(self) -> None:
        """Edits made while one is being worked out are folded into a single next one."""
        try:
            self._wanted = self.case()
        except PumpbenchError as error:
            self._wanted = None
            self._show(explain(error))
        else:
            self._start()

    def open_file(self, path: Path) -> None:
        def read() -> Case:
            with located(in_file=str(path)):
                case = with_curve(read_toml(path), self._archive, path.parent)
                self._tool.study(case := self._whole(case))
            return {"name": path.stem} | case

        def opened(case: Case) -> None:
            self.names.setCurrentRow(-1)
            self.show_document(case)

        self.context.background(read, opened)

    def _archive(self) -> Any:
        return nullcontext(self.context.database)

    def _whole(self, case: Case) -> Case:
        return with_balance(case, self._archive)

    def _start(self) -> None:
        case = self._wanted
        if self._busy or case is None:
            return

        def work() -> tuple[Case, Worded] | str:
            try:
                whole = self._whole(case)
                return whole, self._tool.word(self._tool.study(whole))
            except PumpbenchError as error:
                return self._in_own_words(error)

        def done(outcome: tuple[Case, Worded] | str) -> None:
            self._busy = False
            if self._wanted is case:
                self._show(outcome)
            else:
                self._start()

        self._busy = True
        self.context.background(work, done, done)

    def _in_own_words(self, error: PumpbenchError) -> str:
        """Names the field as the page does, and not by its key in a file."""
        values = dict(error.message.values)
        key, place = str(values.pop("in_key", "")), []
        if in_list := _IN_LIST.fullmatch(key):
            place = [f"{self._titles.get(in_list[1], in_list[1])}, № {in_list[2]}"]
            key = in_list[1] + in_list[3] if in_list[3] else ""
        # A table that is missing altogether is asked for by its first field.
        key = (
            key
            if key in self._titles
            else next((k for k in self._titles if k.startswith(f"{key}.")), key)
        )
        if key in self._titles:
            place.append(self._titles[key])
        elif key or not place:
            return explain(error)
        return ": ".join([*place, word(replace(error.message, values=values))])

    def _show(self, outcome: tuple[Case, Worded] | str | None) -> None:
        """A result is never left beside inputs that it does not belong to."""
        self.shown = outcome if isinstance(outcome, tuple) else None
        worded = self.shown[1] if self.shown else None
        self.problem.say(outcome if isinstance(outcome, str) else "")
        for each in (self.save, self.report, self.export):
            each.setEnabled(worded is not None)
        self.charts.show_charts(worded.charts[:_MOST_CHARTS] if worded else [])
        notes = worded.notes if worded else []
        lines = [" ".join(worded.conclusions), *(f"⚠ {n}" for n in notes[:1])] if worded else []
        self.conclusion.say("\n".join(lines), "warning" if notes else "info")
        self.notes.setPlainText("\n".join(notes))
        self.tabs.setTabText(_MOST_TABLES, f"{_('Cautions')} ({len(notes)})")
        tables = list(worded.tables.items()) if worded else []
        for index, view in enumerate(self.tables):
            _fill(view, tables[index][1] if index < len(tables) else TextTable([], []))
            if index < len(tables):
                self.tabs.setTabText(index, tables[index][0])
            if worded and self.tabs.isTabVisible(index) != (index < len(tables)):
                self.tabs.setTabVisible(index, index < len(tables))

    def _stage_chosen(self, has_curve: bool) -> None:
        for key in self.POINT_KEYS if has_curve else ():
            self.inputs[key].clear()
        self.check()

    def _new(self) -> None:
        self.names.setCurrentRow(-1)
        self.form_tabs.setCurrentIndex(0)
        self.show_document({})

    def _choose_file(self) -> None:
        self.context.choose_files("TOML (*.toml)", lambda paths: self.open_file(paths[0]))

    def _write(self, suffixes: tuple[str, ...]) -> None:
        if self.shown:
            case, worded = self.shown
            self.context.save_as(worded.title, suffixes, partial(write_study, case, worded))


def _fill(view: TableView, table: TextTable) -> None:
    """Long headings go on two lines, so that every column is in view on a small screen."""

    def broken(heading: str) -> str:
        spaces = [index for index, letter in enumerate(heading) if letter == " "]
        if len(heading) <= _LONG_HEADING or not spaces:
            return heading
        middle = min(spaces, key=lambda index: abs(index - len(heading) / 2))
        return f"{heading[:middle]}\n{heading[middle + 1 :]}"

    view.show_table(replace(table, headings=list(map(broken, table.headings))))
    header = view.horizontalHeader()
    for index, heading in enumerate(table.headings):
        if index not in table.text_columns and len(heading) > _LONG_HEADING:
            view.setColumnWidth(index, header.sectionSizeHint(index) + _HEADING_MARGIN)
