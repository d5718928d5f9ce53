"""Making a profile for a device that none of the shipped ones describes."""

from collections.abc import Mapping
from copy import deepcopy
from typing import get_args

from PySide6.QtWidgets import QTabWidget

from app.files.stands import shipped_profile_documents
from app.gui.pages.stands.entries_editor import EntriesEditor
from app.gui.pages.stands.stand_fields import same
from app.gui.widgets.basics import Choice, button, label, row, scrolling
from app.gui.widgets.editors import FormEditor, TableEditor
from app.gui.widgets.fields import Document, Field, put
from app.wording import _, word
from drivers.registers import ORDERS, DataType
from processing.messages import PumpbenchError

# An own profile is named like a file, which is how the archive and an export tell it apart.
_SUFFIX = ".toml"


def _drive_fields() -> list[Field]:
    registers = {
        "control": _("Register of the control word"),
        "reference": _("Register of the reference"),
        "status": _("Register of the status word"),
        "full_reference": _("Reference at full speed"),
        "stop": _("Word for a stop"),
        "coast": _("Word for coasting"),
        "reverse_bit": _("Bit for reverse"),
        "running.mask": _("Running: mask"),
        "running.value": _("Running: value"),
        "fault.mask": _("Fault: mask"),
        "fault.value": _("Fault: value"),
    }
    return [
        *(Field(f"drive.{key}", title, "whole") for key, title in registers.items()),
        Field("drive.start", _("Words for a start, in turn"), "wholes", hint="0x47E; 0x47F"),
        Field("drive.reset", _("Words for a reset, in turn"), "wholes"),
    ]


class ProfileEditor(EntriesEditor):
    def __init__(self) -> None:
        protocols = {"modbus": "Modbus", "dcon": "DCON", "hbm-aed": "HBM AED"}
        super().__init__(
            [
                Field("title", _("Title")),
                Field("protocol", _("Line protocol"), "choice", protocols),
                Field("order", _("Byte order"), "choice", same(*ORDERS)),
            ],
            _("Profile"),
            describe=lambda entry: str(entry.get("title", "")),
        )
        name, address = Field("name", _("Name")), Field("address", _("Register"), "whole")
        several = [Field("count", _("How many"), "whole"), Field("bit", _("Bit"), "whole")]
        self.signals = TableEditor(
            [
                name,
                address,
                Field("type", _("Data type"), "choice", same("", *get_args(DataType))),
                Field("table", _("Kind of register"), "choice", same("", "holding", "input")),
                Field("scale", _("Multiplier"), "number"),
                *several,
                Field("stride", _("Registers apart"), "whole"),
            ]
        )
        full = Field("full_scale", _("Value at 100 %"), "whole")
        function = Field("function", _("Modbus function"), "whole")
        self.outputs = TableEditor([name, address, full, function, *several])
        self.drive = FormEditor(_drive_fields())
        tabs = QTabWidget()
        tabs.addTab(self.signals, _("Signals"))
        tabs.addTab(self.outputs, _("Outputs"))
        tabs.addTab(scrolling(self.drive), _("Drive"))
        tabs.setMinimumHeight(270)
        self.extras.addWidget(tabs)
        shipped = shipped_profile_documents()
        self.pattern = Choice({key: str(own["title"]) for key, own in shipped.items()})
        self.copy = button(_("Add a copy"), lambda: self.add(deepcopy(shipped[self.pattern.key])))
        self.right.insertLayout(0, row(label(_("Start from")), (self.pattern, 1), self.copy))
        # What is wrong with a table's rows as they are typed, by the key of its problem.
        self.unread: dict[str, str] = {}
        self.turned.connect(self._show_parts)
        for part in (self.signals, self.outputs, self.drive):
            part.changed.connect(self._store_parts)

    @staticmethod
    def key_of(name: str) -> str:
        return name if name.lower().endswith(_SUFFIX) else name + _SUFFIX

    def _show_parts(self) -> None:
        self.unread = {}
        self.signals.load_named(self.entry.get("signals", {}))
        self.outputs.load_named(self.entry.get("outputs", {}))
        self.drive.load(self.entry)

    def _store_parts(self) -> None:
        entry: Document = self.drive.store(self.entry, leniently=True)
        self.unread = {}
        for key, table in (("signals", self.signals), ("outputs", self.outputs)):
            try:
                put(entry, key, table.named_rows() or None)
            except PumpbenchError as error:
                self.unread[f"profiles.{self.current}.{key}"] = word(error.message)
        self.changed.emit()

    def mark(self, problems: Mapping[str, str]) -> None:
        super().mark(problems)
        own = self._problems_of(self.current)
        # It is called once before the parts exist.
        if own or hasattr(self, "drive"):
            self.drive.mark(own)
            lines = (
                f"{self._place(key)}{text}" for key, text in own.items() if key not in self.inputs
            )
            self.problem.say("\n".join(list(lines)[:3]))

    def _place(self, key: str) -> str:
        table, _dot, rest = key.partition(".")
        if table == "drive":
            return f"{_('Drive')}: "
        editor = self.signals if table == "signals" else self.outputs
        name, _dot, own = rest.partition(".")
        parts = (_("Signals") if table == "signals" else _("Outputs"), name, editor.title_of(own))
        return ", ".join(filter(None, parts)) + ": " if table in ("signals", "outputs") else ""
