"""The fields that describe a stand, under the words that an engineer knows them by."""

import re
from ipaddress import ip_address

from app.gui.widgets.fields import Field
from app.wording import _, term
from app.wording.quantities import localise, unit_text
from drivers.config import Role
from drivers.registers import ORDERS
from processing.acceptance.rules import DESIGN

_BAUDS = (1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200)


def same(*keys: object) -> dict[str, str]:
    return {str(key): str(key) for key in keys}


def is_host(text: str) -> bool:
    """An IP address or a name. A bare number is most likely a port or a register.

    >>> [is_host(text) for text in ("10.0.0.5", "gate-1.lab", "40011", "10.0.0.256", "gate:502")]
    [True, True, False, False, False]
    """
    try:
        ip_address(text)
    except ValueError:
        return bool(re.fullmatch(r"([\w-]+\.)*(?!\d+\.?$)[\w-]+\.?", text))
    return True


def _hint(number: str, unit: str) -> str:
    return f"{localise(number)} {unit_text(unit)}"


def _output(key: str, title: str) -> list[Field]:
    return [
        Field(f"{key}.device", _("{name}: device").format(name=title), "choice"),
        Field(f"{key}.output", _("{name}: output").format(name=title), "choice"),
    ]


def general_forms() -> dict[str, list[Field]]:
    signs = {"": _("unstated"), "1": _("positive"), "-1": _("negative")}
    return {
        _("Stand"): [
            Field("name", _("Name")),
            Field("poll_period", _("Polling period"), hint=_hint("0.2", "s")),
            Field("stale_after", _("A value is stale after"), hint=_hint("1.5", "s")),
            Field("booster_capacity", _("Booster capacity")),
            Field("geometry.gauge_height", _("Gauge height"), hint=_hint("0", "m")),
            Field("geometry.inlet_bore", _("Bore at the inlet tap")),
            Field("geometry.outlet_bore", _("Bore at the outlet tap")),
            Field("water.solids", _("Solids")),
            Field("water.oil", _("Oil")),
        ],
        _("Interlocks"): [
            Field("limits.outlet_pressure", term("role-outlet_pressure")),
            Field("limits.torque", term("role-torque")),
            Field("limits.speed", term("role-speed")),
            Field("limits.inlet_pressure", _("Lowest inlet pressure"), hint=_hint("50", "kPa")),
            Field("limits.vibration", term("role-vibration"), hint=_hint("11", "mm/s")),
            Field("limits.temperature", term("role-temperature"), hint=_hint("60", "°C")),
            Field("limits.shut_off_time", _("Time at shut-off"), hint=_hint("90", "s")),
            Field("limits.lost_after", _("A channel is lost after"), hint=_hint("1", "s")),
            Field("limits.stop_time", _("Time to stop"), hint=_hint("30", "s")),
        ],
        _("Procedure"): [
            Field(
                "procedure.inlet_pressure", term("role-inlet_pressure"), hint=_hint("250", "kPa")
            ),
            Field("procedure.delay", _("Delay before a point"), hint=_hint("10", "s")),
            Field("procedure.averaging", _("Averaging"), hint=_hint("10", "s")),
            Field("procedure.precision", _("End a point once known to"), hint=_("such as 0.3 %")),
            Field("procedure.run_in", _("Shortest run-in"), hint=_hint("120", "s")),
            Field("procedure.run_in_window", _("Run-in steady for"), hint=_hint("60", "s")),
            Field("procedure.run_in_limit", _("Longest run-in"), hint=_hint("30", "min")),
            Field("procedure.step_limit", _("Longest step"), hint=_hint("120", "s")),
            Field("procedure.drift", _("Allowed drift"), hint=_hint("0.3", "%")),
            Field("procedure.swing", _("Allowed swing"), hint=_hint("12", "%")),
            Field("procedure.speed_sign", _("Speed's sign in right rotation"), "whole", signs),
        ],
        _("Design"): [Field(f"design.{key}", term(f"check-{key}"), "answer") for key in DESIGN],
    }


def actuator_forms() -> dict[str, list[Field]]:
    no_sensor = _("with no torque sensor")
    return {
        _("Drive and motor"): [
            Field("drive.device", _("Device"), "choice"),
            Field("drive.full_speed", _("Speed at full reference")),
            Field("drive.reversed", _("Forward is left rotation"), "flag"),
            Field("motor.input_kw", _("Motor input, kW"), "numbers", hint=no_sensor),
            Field("motor.efficiency_pct", _("Motor efficiency, %"), "numbers", hint=no_sensor),
        ],
        term("role-valve_position"): [
            Field("valve.manual", _("Turned by hand"), "flag"),
            Field("valve.device", _("Device"), "choice"),
            Field("valve.output", _("Output"), "choice"),
            Field("valve.inverted", _("Full signal closes it"), "flag"),
            Field("valve.travel", _("Travel time"), hint=_hint("20", "s")),
        ],
        _("Booster and clutch"): [
            *_output("booster.switch", _("Booster on")),
            *_output("booster.speed", _("Booster speed")),
            *_output("coupling", _("Clutch")),
        ],
    }


def line_fields() -> list[Field]:
    protocols = {
        "modbus-rtu": "Modbus RTU",
        "modbus-tcp": "Modbus TCP",
        "modbus-rtu-tcp": _("Modbus RTU through a TCP gateway"),
        "dcon": "DCON",
        "hbm-aed": "HBM AED",
    }
    parities = {"": "", "N": _("no parity"), "E": _("even"), "O": _("odd")}
    return [
        Field("protocol", _("Line protocol"), "choice", protocols),
        Field("serial_port", _("Serial port"), "open"),
        Field("usb_serial", _("USB serial number"), "open"),
        Field("baud", _("Baud"), "whole", same("", *_BAUDS)),
        Field("parity", _("Parity"), "choice", parities),
        Field("stop_bits", _("Stop bits"), "whole", same("", 1, 2)),
        Field("host", _("Host")),
        Field("port", _("TCP port"), "whole", hint="502"),
        Field("timeout", _("Timeout"), hint=_hint("0.3", "s")),
        Field("echo", _("Echo"), "flag"),
        Field("checksum", _("Checksum"), "flag"),
    ]


def device_fields() -> list[Field]:
    orders = {"": _("as the profile's")} | same(*ORDERS)
    return [
        Field("profile", _("Device's model"), "choice"),
        Field("bus", _("Bus"), "choice"),
        Field("address", _("Address"), "whole"),
        Field("order", _("Byte order"), "choice", orders),
    ]


def channel_fields() -> list[Field]:
    roles = {"": ""} | {role.value: term(f"role-{role}") for role in Role}
    as_is = _("empty if the device gives the value itself")
    return [
        Field("role", _("Quantity"), "choice", roles),
        Field("manual", _("By hand"), "flag"),
        Field("device", _("Device"), "choice"),
        Field("signal", _("Signal"), "choice"),
        Field("unit", _("Unit"), "choice"),
        Field("range.0", _("Range from"), "number"),
        Field("range.1", _("Range to"), "number"),
        Field("raw_range.0", _("Signal at the range's start"), "number", hint=as_is),
        Field("raw_range.1", _("Signal at the range's end"), "number", hint=as_is),
        Field("error", _("Error of the span"), hint=_("such as 0.3 %")),
        Field("reading_error", _("Error of the reading")),
        Field("title", _("Instrument")),
        Field("model", _("Model")),
        Field("serial", _("Serial number")),
        Field("certificate", _("Certificate")),
        Field("calibration_due", _("Due"), "date"),
        *_output("switch", _("Line valve")),
    ]
