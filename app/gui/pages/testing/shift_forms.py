"""The fields that describe a test rather than its section."""

from app.gui.job_fields import water_fields
from app.gui.widgets.editors import FormEditor
from app.gui.widgets.fields import Field
from app.wording import _, term
from app.wording.quantities import SPEED
from simulators.options import Fault, PumpKind


def forms() -> dict[str, FormEditor]:
    modes = {"automatic": _("automatic"), "manual": _("manual")}
    faults = {"": _("none")} | {fault.value: term(f"fault-{fault}") for fault in Fault}
    fields = {
        "test": [
            Field("stand", _("Stand"), "choice"),
            Field("rules", _("Rules"), "choice"),
            Field("operator", _("Operator")),
            Field("mode", _("Mode"), "choice", modes),
            Field("speed", SPEED.heading(_("Speed")), "number", hint=_("as the stage type's")),
            Field("delay", _("Delay, s"), "number", hint=_("as the stand's")),
            Field("reuse_idle", "", "flag", hint=_("Reuse the last idle run")),
            Field("print", "", "flag", hint=_("Print each protocol")),
        ],
        "water": water_fields(),
        "simulation": [
            Field("pump", _("Pump"), "choice", {k.value: term(f"pump-{k}") for k in PumpKind}),
            Field("fault", _("Fault"), "choice", faults),
            Field("speedup", _("Pace"), "choice", {x: f"×{x}" for x in ("1", "5", "20", "200")}),
        ],
    }
    return {name: FormEditor(own) for name, own in fields.items()}
