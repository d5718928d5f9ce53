"""A stand file's keys as forms and tables."""

from copy import deepcopy
from typing import get_args

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget

from app.files.stands import shipped_profiles
from app.gui.widgets.basics import column, group, holder, row, scrolling
from app.gui.widgets.editors import FormEditor, TableEditor
from app.gui.widgets.fields import Document, Field
from app.wording import _, term
from drivers.config import Protocol, Role
from drivers.registers import ORDERS
from processing.acceptance.rules import DESIGN


def _same(*keys: str) -> dict[str, str]:
    return {key: key for key in keys}


def _output(key: str, title: str) -> list[Field]:
    return [
        Field(f"{key}.device", _("{name}: device").format(name=title)),
        Field(f"{key}.output", _("{name}: output").format(name=title)),
    ]


def _forms() -> dict[str, list[Field]]:
    return {
        _("Stand"): [
            Field("name", _("Name")),
            Field("poll_period", _("Polling period"), hint="0.2 s"),
            Field("stale_after", _("A value is stale after"), hint="1.5 s"),
            Field("booster_capacity", _("Booster capacity")),
            Field("geometry.gauge_height", _("Gauge height"), hint="0 m"),
            Field("geometry.inlet_bore", _("Bore at the inlet tap")),
            Field("geometry.outlet_bore", _("Bore at the outlet tap")),
            Field("water.solids", _("Solids")),
            Field("water.oil", _("Oil")),
        ],
        _("Procedure"): [
            Field("procedure.inlet_pressure", term("role-inlet_pressure"), hint="250 kPa"),
            Field("procedure.delay", _("Delay before a point"), hint="10 s"),
            Field("procedure.averaging", _("Averaging"), hint="10 s"),
            Field("procedure.run_in", _("Shortest run-in"), hint="120 s"),
            Field("procedure.run_in_window", _("Run-in steady for"), hint="60 s"),
            Field("procedure.run_in_limit", _("Longest run-in"), hint="30 min"),
            Field("procedure.step_limit", _("Longest step"), hint="120 s"),
            Field("procedure.drift", _("Allowed drift"), hint="0.3 %"),
            Field("procedure.swing", _("Allowed swing"), hint="6 %"),
        ],
        _("Interlocks"): [
            Field("limits.outlet_pressure", term("role-outlet_pressure")),
            Field("limits.torque", term("role-torque")),
            Field("limits.speed", term("role-speed")),
            Field("limits.inlet_pressure", _("Lowest inlet pressure"), hint="50 kPa"),
            Field("limits.vibration", term("role-vibration"), hint="11 mm/s"),
            Field("limits.temperature", term("role-temperature"), hint="60 °C"),
            Field("limits.shut_off_time", _("Time at shut-off"), hint="90 s"),
            Field("limits.lost_after", _("A channel is lost after"), hint="1 s"),
            Field("limits.stop_time", _("Time to stop"), hint="30 s"),
        ],
        _("Drive and motor"): [
            Field("drive.device", _("Device")),
            Field("drive.full_speed", _("Speed at full reference")),
            Field("drive.reversed", _("Forward is left rotation"), "flag"),
            Field(
                "motor.input_kw", _("Motor input, kW"), "numbers", hint=_("with no torque sensor")
            ),
            Field("motor.efficiency_pct", _("Motor efficiency, %"), "numbers"),
        ],
        term("role-valve_position"): [
            Field("valve.manual", _("Turned by hand"), "flag"),
            Field("valve.device", _("Device")),
            Field("valve.output", _("Output")),
            Field("valve.inverted", _("Full signal closes it"), "flag"),
            Field("valve.travel", _("Travel time"), hint="20 s"),
        ],
        _("Booster and clutch"): [
            *_output("booster.switch", _("Booster on")),
            *_output("booster.speed", _("Booster speed")),
            *_output("coupling", _("Clutch")),
        ],
        _("Design"): [Field(f"design.{key}", term(f"check-{key}"), "answer") for key in DESIGN],
    }


def _tables(profiles: dict[str, str]) -> dict[str, tuple[str, list[Field]]]:
    name = Field("name", _("Name"))
    buses = [
        Field("protocol", _("Line protocol"), "choice", _same(*get_args(Protocol))),
        Field("host", _("Host")),
        Field("port", _("TCP port"), "whole"),
        Field("serial_port", _("Serial port")),
        Field("usb_serial", _("USB serial number")),
        Field("baud", _("Baud"), "whole"),
        Field("parity", _("Parity"), "choice", _same("", "N", "E", "O")),
        Field("stop_bits", _("Stop bits"), "whole"),
        Field("timeout", _("Timeout")),
        Field("echo", _("Echo"), "flag"),
        Field("checksum", _("Checksum"), "flag"),
    ]
    devices = [
        Field("bus", _("Bus")),
        Field("address", _("Address"), "whole"),
        Field("profile", _("Profile"), "choice", profiles),
        Field("order", _("Byte order"), "choice", _same("", *ORDERS)),
    ]
    channels = [
        Field("role", _("Quantity"), "choice", {role.value: term(f"role-{role}") for role in Role}),
        Field("device", _("Device")),
        Field("signal", _("Signal")),
        Field("unit", _("Unit")),
        Field("range", _("Range"), "numbers"),
        Field("error", _("Error of the span")),
        Field("reading_error", _("Error of the reading")),
        Field("serial", _("Serial number")),
        Field("calibration_due", _("Due"), "date"),
        Field("raw_range", _("Signal's range"), "numbers"),
        Field("manual", _("By hand"), "flag"),
        *_output("switch", _("Line valve")),
    ]
    return {
        "channels": (_("Channels"), [name, *channels]),
        "devices": (_("Devices"), [name, *devices]),
        "buses": (_("Buses"), [name, *buses]),
    }


class SetupEditor(QTabWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._document: Document = {}
        self._profiles = _same(*shipped_profiles())
        self.forms = {title: FormEditor(fields) for title, fields in _forms().items()}
        self.inputs = {key: w for editor in self.forms.values() for key, w in editor.inputs.items()}
        boxes = [group(title, column(editor, None)) for title, editor in self.forms.items()]
        self.addTab(scrolling(column(row(*boxes[:2]), row(boxes[2], boxes[6]), None)), _("General"))
        self.addTab(scrolling(column(row(*boxes[3:5]), row(boxes[5], None), None)), _("Actuators"))
        self.tables: dict[str, TableEditor] = {}
        for key, (title, fields) in _tables(self._profiles).items():
            self.tables[key] = TableEditor(fields)
            self.addTab(holder(column(self.tables[key]), 6), title)
            self.tables[key].changed.connect(self.changed)
        for editor in self.forms.values():
            editor.changed.connect(self.changed)

    def load(self, document: Document, own_profiles: list[str]) -> None:
        self._document = document
        self._profiles |= _same(*own_profiles)
        for editor in self.forms.values():
            editor.load(document)
        for key, table in self.tables.items():
            table.load_named(document.get(key, {}))

    def document(self) -> Document:
        document = deepcopy(self._document)
        for editor in self.forms.values():
            editor.store(document)
        return document | {key: table.named_rows() for key, table in self.tables.items()}
