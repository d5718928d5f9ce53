"""The fields of a study of hydraulic losses."""

from functools import partial

from app.engineering import from_balance
from app.engineering.losses.case import FACTOR_KEYS
from app.engineering.tools import LOSSES, Case, as_compared
from app.gui.context import Context
from app.gui.engineering.study_page import StudyPage
from app.gui.widgets.basics import Choice
from app.gui.widgets.fields import Field, look_up, put
from app.reports.tables import axis_title, capital
from app.wording import _, term
from app.wording.quantities import localise
from processing.losses import DEFAULT_PRODUCT, ElementKind, Factors, Section

_BALANCE, _CORRECTIONS = "stage.balance_study", "geometry.turn_corrections"


class Page(StudyPage):
    POINT_KEYS = ("stage.flow_m3day", "stage.head_m", "stage.efficiency_pct")

    def __init__(self, context: Context) -> None:
        super().__init__(context, LOSSES)
        self._studies: list[str] = []
        self.add_form(_("Working point"), _point_fields(), self.source, None)
        self.add_form(_("Stage geometry"), _geometry_fields())
        self.add_form(_("Factors k"), _factor_fields())
        self.add_list("change", _("Changes"), _change_fields())
        self.add_list("element", _("Elements"), _element_fields())
        self.others = Choice()
        self.others.activated.connect(lambda: self._compare(self.others.key))
        self.add_list("compared", _("Others"), _compared_fields(), self.others)
        self.inputs[_BALANCE].currentIndexChanged.connect(self._balance_chosen)
        self.inputs[_BALANCE].activated.connect(self._read_balance_anew)
        self.finish()

    def reload(self) -> None:
        def offer(names: list[str]) -> None:
            self._studies = names
            self._offer_studies(self.inputs[_BALANCE].key)

        self.context.background(partial(from_balance.study_names, self.context.database), offer)
        self.context.background(
            self.list_names,
            lambda names: self.others.offer({"": _("Add a saved study…")} | {n: n for n in names}),
        )
        super().reload()

    def _compare(self, name: str) -> None:
        def add(row: Case) -> None:
            table = self.lists["compared"]
            table.load([*table.rows(), row])
            self.check()

        self.others.setCurrentIndex(0)
        if name:
            self.context.background(lambda: as_compared(self.fetch(name), name, self._archive), add)

    def load(self, document: Case) -> None:
        self._offer_studies(look_up(document, _BALANCE) or "")
        super().load(document)

    def case(self) -> Case:
        case = super().case()
        if chosen := look_up(case, _CORRECTIONS):
            put(case, _CORRECTIONS, chosen == "true")
        return case

    def _offer_studies(self, own: str) -> None:
        """The case's own stays on offer, even if this archive does not hold it."""
        names = {name: name for name in (*self._studies, own) if name}
        self.inputs[_BALANCE].offer({"": _("do not take")} | names)

    def _read_balance_anew(self) -> None:
        self._loaded = {key: value for key, value in self._loaded.items() if key != "balance"}
        self.check()

    def _balance_chosen(self) -> None:
        product, taken = self.inputs["stage.efficiency_product"], bool(self.inputs[_BALANCE].key)
        product.setEnabled(not taken)
        product.setPlaceholderText(_("from the study") if taken else _hint(DEFAULT_PRODUCT))
        if taken:
            product.clear()


def _hint(default: float) -> str:
    return localise(f"{default:g}")


def _sections() -> dict[str, str]:
    return {section.value: term(f"losses-{section}") for section in Section}


def _point_fields() -> list[Field]:
    on_curve, usual = _("from the curve"), _hint(DEFAULT_PRODUCT)
    return [
        Field("name", _("Name")),
        Field("stage.flow_m3day", _("Flow, m³/day"), "number", hint=on_curve),
        Field("stage.head_m", axis_title("head"), "number", hint=on_curve),
        Field("stage.efficiency_pct", axis_title("efficiency"), "number", hint=on_curve),
        Field("stage.efficiency_product", _("η vol. × η mech."), "number", hint=usual),
        Field(_BALANCE, _("From the balance study"), "choice", {"": _("do not take")}),
        Field("stage.viscosity_m2s", _("Viscosity, m²/s"), "number", hint="1e-6"),
        Field("note", _("Note on the study")),
    ]


def _geometry_fields() -> list[Field]:
    return [
        Field("stage.channel_area_mm2", _("Channel area, mm²"), "number"),
        Field("stage.channel_width_mm", _("Channel width, mm"), "number"),
        Field("stage.smooth_resistance", _("ζ of smooth channels"), "number", hint=_("to compute")),
        Field("geometry.turn_deg", _("Turn angle, °"), "number", hint="90"),
        Field("geometry.bend_ratio", _("Bend radius, r/b"), "number", hint="1"),
        Field("geometry.oval_ratio", _("Oval periphery, r/b"), "number", hint=_("not oval")),
        Field("geometry.section", _("Channel section"), "choice", _sections()),
        Field("geometry.channels", _("Number of channels"), "whole"),
        Field("geometry.channel_length_mm", _("Channel length, mm"), "number"),
        Field("geometry.roughness_um", _("Roughness, µm"), "number"),
        Field("geometry.axial_length_mm", _("Axial length, mm"), "number"),
        Field("stage.diameter_mm", _("Stage diameter, mm"), "number"),
    ]


def _factor_fields() -> list[Field]:
    usual = {key: _hint(getattr(Factors, key)) for key in FACTOR_KEYS}
    fields = [
        Field(f"factors.{key}", capital(term(f"losses-{key}")), "number", hint=hint)
        for key, hint in usual.items()
    ]
    choices = {"": _("if no k is stated"), "true": _("always"), "false": _("never")}
    return [*fields, Field(_CORRECTIONS, _("Idelchik's corrections"), "choice", choices)]


def _compared_fields() -> list[Field]:
    return [
        Field("name", _("Name")),
        Field("channel_width_mm", _("Channel width, mm"), "number"),
        Field("zeta_measured", _("Measured ζ"), "number"),
        Field("zeta_smooth", _("Smooth ζ"), "number"),
        Field("diameter_mm", _("Stage diameter, mm"), "number"),
    ]


def _change_fields() -> list[Field]:
    return [
        Field("turn_deg", _("Turn angle, °"), "number"),
        Field("oval_ratio", _("Oval periphery, r/b"), "number"),
        Field("roughness_um", _("Roughness, µm"), "number"),
        Field("section", _("Channel section"), "choice", {"": ""} | _sections()),
        Field("length_factor", _("Channels longer, times"), "number"),
        Field("axial_factor", _("Stage longer, times"), "number"),
        Field("name", _("Name")),
    ]


def _element_fields() -> list[Field]:
    kinds = {"": ""} | {kind.value: term(f"losses-{kind}") for kind in ElementKind}
    return [
        Field("kind", _("Element of the network"), "choice", kinds),
        Field("factor", _("Factor k"), "number"),
        Field("area_mm2", _("Area, mm²"), "number"),
        Field("to_area_mm2", _("Area after, mm²"), "number"),
        Field("angle_deg", _("Turn angle, °"), "number"),
        Field("radius_ratio", "r/b", "number"),
        Field("length_mm", _("Duct length, mm"), "number"),
        Field("diameter_mm", _("Hydr. diameter, mm"), "number"),
        Field("resistance", "ζ", "number"),
        Field("name", _("Name")),
    ]
