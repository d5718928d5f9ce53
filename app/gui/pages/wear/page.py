"""The fields of a study of seal wear."""

from app.engineering.tools import WEAR, Case
from app.engineering.wear.case import with_test_conditions
from app.engineering.wear.keeper import ConditionsKeeper
from app.gui.context import Context
from app.gui.engineering.study_page import StudyPage
from app.gui.widgets.basics import button, label
from app.gui.widgets.editors import TableEditor
from app.gui.widgets.fields import Field, put
from app.wording import _
from app.wording.quantities import SPEED, localise
from processing import water


class Page(StudyPage):
    POINT_KEYS = ("flow_m3day", "stage_head_m")

    def __init__(self, context: Context) -> None:
        super().__init__(context, WEAR)
        columns = [
            Field("hours", _("Running time, h"), "number"),
            Field("gap_mm", _("Measured gap, mm"), "number"),
        ]
        self.measured = TableEditor(columns)
        self.measured.changed.connect(self.check)
        self._keeper = ConditionsKeeper()
        self.retest = button(_("Measured under the present conditions"), self._retest)
        hint = label(_("The gaps keep the conditions that they were entered under."), wrap=True)
        self.name_keys("measured", _("Test gaps"), columns)
        self.name_keys("solids", _("Seal, sand"), [])
        self.add_form(_("Duty"), _duty_fields(), self.source, None)
        self.add_form(_("Seal, sand"), _seal_fields())
        self.add_form(_("Test gaps"), _k_fields(), None, self.measured, hint, self.retest)
        self.add_form(_("Outlook"), _forecast_fields())
        self.add_list("variant", _("Variants"), _variant_fields())
        self.finish()

    def load(self, document: Case) -> None:
        document = with_test_conditions(document)
        self._keeper.load(document)
        super().load(document)
        self.measured.load_columns(document.get("measured", {}))

    def case(self) -> Case:
        case, columns = super().case(), self.measured.columns()
        for key in ("hours", "gap_mm"):
            put(case, f"measured.{key}", columns.get(key))
        put(case, "measured.conditions", self._keeper.conditions(case))
        return case

    def _retest(self) -> None:
        def retest() -> None:
            case = self.case()
            put(case, "measured.conditions", None)
            self._keeper.load(case)
            self.check()

        self.context.attempt(retest)


def _duty_fields() -> list[Field]:
    on_curve, usual_density = _("from the curve"), localise(f"{water.DEFAULT_DENSITY:g}")
    return [
        Field("name", _("Name")),
        Field("speed_rpm", SPEED.heading(_("Speed")), "number", hint=on_curve),
        Field("flow_m3day", _("Flow, m³/day"), "number", hint=on_curve),
        Field("stage_head_m", _("Stage head, m"), "number", hint=on_curve),
        Field("viscosity_m2s", _("Viscosity, m²/s"), "number", hint="1e-6"),
        Field("density_kgm3", _("Density, kg/m³"), "number", hint=usual_density),
        Field("note", _("Note on the study")),
    ]


def _amount_fields(prefix: str) -> list[Field]:
    return [
        Field(f"{prefix}concentration_kgm3", _("Sand, kg/m³"), "number"),
        Field(f"{prefix}concentration_mgl", _("or mg/l"), "number"),
        Field(f"{prefix}volume_pct", _("or % by volume"), "number"),
        Field(f"{prefix}mass_pct", _("or % by mass"), "number"),
    ]


def _seal_fields() -> list[Field]:
    return [
        Field("seal.radius_mm", _("Seal radius, mm"), "number"),
        Field("seal.length_mm", _("Seal length, mm"), "number"),
        Field("seal.gap_mm", _("New gap, mm"), "number"),
        Field("solids.particle_mm", _("Particle size, mm"), "number"),
        *_amount_fields("solids."),
        Field("solids.density_kgm3", _("Density of grains, kg/m³"), "number", hint="2200"),
    ]


def _k_fields() -> list[Field]:
    return [
        Field("k_si", _("K, m·s²/kg"), "number", hint=_("fit to the gaps")),
        Field("measured.error_mm", _("Error of a gap (σ), mm"), "number", hint=_("from scatter")),
    ]


def _forecast_fields() -> list[Field]:
    return [
        Field("report_hours", _("Report at, h"), "numbers", hint="2; 8; 24"),
        Field("limits.gap_mm", _("Gap limit, mm"), "number"),
        Field("limits.head_loss_pct", _("Head loss limit, %"), "number"),
        Field("head_feedback", _("Falling head slows the wear"), "flag"),
    ]


def _variant_fields() -> list[Field]:
    """With short headings, so that the usual columns are in view together."""
    return [
        Field("speed_rpm", _("n, rpm"), "number"),
        Field("flow_m3day", _("Q, m³/day"), "number"),
        Field("stage_head_m", _("H, m"), "number"),
        Field("radius_mm", _("R, mm"), "number"),
        Field("length_mm", _("L, mm"), "number"),
        Field("gap_mm", _("Seal gap, mm"), "number"),
        Field("particle_mm", _("Grain, mm"), "number"),
        *_amount_fields(""),
        Field("viscosity_m2s", _("ν, m²/s"), "number"),
        Field("k_factor", _("Multiplier of K"), "number"),
        Field("name", _("Name")),
    ]
