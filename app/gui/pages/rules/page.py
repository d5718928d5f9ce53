"""The editor of rule sets. A shipped one is the start for a copy under another name."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QTabWidget

from app.acceptance.report.tables import rules_title
from app.archive.access import Actor
from app.archive.shelves import named_rules, rule_names, save_rules
from app.files.rules import (
    DEFAULT_RULES,
    LIMIT_CRITERIA,
    rules_document,
    rules_from_document,
    shipped_rules,
)
from app.gui.context import Context
from app.gui.widgets.basics import Note, button, column, holder, label
from app.gui.widgets.editors import FormEditor, TableEditor
from app.gui.widgets.fields import Document, Field, put
from app.gui.widgets.shelf_page import ShelfPage
from app.reports.tables import capital
from app.wording import _, term
from processing.acceptance.rules import Subject, Where


class Page(ShelfPage):
    GUARDS_EDITS = True

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._document: Document = {}
        self.fields = FormEditor(
            [
                Field("name", _("Name")),
                Field("title", _("Title")),
                Field("degree", _("Degree of the polynomials"), "whole", hint="6"),
            ]
        )
        limits = [
            Field("clause", _("Clause")),
            Field("min", _("Not below")),
            Field("max", _("Not above")),
        ]
        criteria = {name: capital(term(name)) for name in LIMIT_CRITERIA}
        places = {"": ""} | {where.value: term(f"where-{where}") for where in Where}
        everywhere = {"everywhere": term("where-everywhere")}
        where = Field("where", _("Where"), "choice", places | everywhere)
        self.criteria = TableEditor(
            [
                Field("name", _("Quantity"), "choice", criteria),
                *limits,
                where,
            ]
        )
        answers = {"": "", "yes": term("yes"), "no": term("no")}
        must_be = Field("must_be", _("Must be"), "choice", answers)
        named = [Field("name", _("Name")), Field("title", _("Title"))]
        self.typed = TableEditor([*named, *limits, Field("unit", _("Unit")), must_be])
        # Its choices grow with the typed checks.
        self._repairable = dict(criteria)
        self.repaired = TableEditor(
            [Field("name", _("Quantity"), "choice", self._repairable), *limits, where, must_be]
        )
        self.classes = TableEditor(
            [
                Field("name", _("Class")),
                Field("housing", term("detail-housing")),
                Field("flow_over", _("Nominal flow over")),
                Field("flow_up_to", _("Nominal flow up to")),
                Field("min", _("Efficiency not below")),
            ]
        )
        cross_places = {key: text for key, text in places.items() if key != Where.RAY}
        self.cross = FormEditor(
            [
                Field("criteria.cross.clause", _("Clause")),
                Field("criteria.cross.flow.0", _("Flow, not below"), hint="-8 %"),
                Field("criteria.cross.flow.1", _("Flow, not above"), hint="8 %"),
                Field("criteria.cross.head.0", _("Head, not below"), hint="-5 %"),
                Field("criteria.cross.head.1", _("Head, not above"), hint="5 %"),
                Field("criteria.cross.where", _("Where"), "choice", cross_places),
            ]
        )
        subjects = {subject.value: term(f"check-{subject}") for subject in Subject}
        self.checks = TableEditor([Field("name", _("Rule"), "choice", subjects), *limits])
        self.unconfirmed = Note()
        tabs = QTabWidget()
        tabs.addTab(holder(column(self.criteria), 6), _("Criteria"))
        tabs.addTab(holder(column(self.cross, None), 6), _("Tolerance cross"))
        tabs.addTab(holder(column(self.checks), 6), _("Procedure"))
        for editor, title, about in (
            (
                self.typed,
                _("Typed checks"),
                _(
                    "Give each one limits, or the answer that it must have, or only a unit to "
                    "record it. The names runout, turning_torque, projection and leak_test need "
                    "no title."
                ),
            ),
            (self.repaired, _("Repaired sections"), _("Enter only what differs from a new one.")),
            (self.classes, _("Energy classes"), _("The class does not change the verdict.")),
        ):
            tabs.addTab(holder(column(label(about, wrap=True), (editor, 1)), 6), title)
            editor.changed.connect(self.check)
        self.tabs = tabs
        for part in (self.fields, self.criteria, self.cross, self.checks):
            part.changed.connect(self.check)
        hint = label(_("Write each limit with its unit, such as -5 % or 4 mm/s."), wrap=True)
        self.build(
            column(self.fields, self.unconfirmed, (tabs, 1), hint),
            button(_("Import…"), lambda: self.unless_edited(self._import)),
        )

    def list_names(self) -> list[str]:
        return sorted(rule_names(self.context.database), key=lambda name: name != DEFAULT_RULES)

    def title_of(self, name: str) -> str:
        is_shipped = name in shipped_rules()
        return rules_title(rules_from_document(self.fetch(name))) if is_shipped else name

    def fetch(self, name: str) -> Document:
        return named_rules(self.context.database, name)

    def load(self, document: Document) -> None:
        self._document = document
        self.fields.load(document)
        self.cross.load(document)
        self.criteria.load_named({k: v for k, v in document["criteria"].items() if k != "cross"})
        self.checks.load_named(document.get("checks", {}))
        self.typed.load_named(document.get("typed", {}))
        self.repaired.load_named(document.get("repaired", {}))
        self.classes.load(document.get("energy_classes", []))
        keys = ", ".join(document.get("unconfirmed", ()))
        text = _("Not confirmed against the standard's text: {keys}.").format(keys=keys)
        self.unconfirmed.say(text if keys else "", "warning")

    def edited(self) -> tuple[str, Callable[[Actor], tuple[int, bool]]]:
        checks = self.checks.named_rows()
        for check in checks.values():
            # A count is the one limit that has no unit.
            check |= {s: int(check[s]) for s in ("min", "max") if check.get(s, "").isdecimal()}
        tables = {"criteria": self.criteria.named_rows(), "checks": checks}
        document = self.cross.store(self.fields.store(self._document | tables))
        typed = self.typed.named_rows()
        for name in self._repairable.keys() - {*LIMIT_CRITERIA}:
            del self._repairable[name]
        self._repairable |= {n: capital(term(own.get("title", n))) for n, own in typed.items()}
        put(document, "typed", typed or None)
        put(document, "repaired", self.repaired.named_rows() or None)
        put(document, "energy_classes", self.classes.rows() or None)
        name = rules_from_document(document).name
        return name, partial(save_rules, self.context.database, document=document)

    def _import(self) -> None:
        self.context.choose_files(
            "TOML (*.toml)", lambda paths: self.show_document(rules_document(str(paths[0])))
        )
