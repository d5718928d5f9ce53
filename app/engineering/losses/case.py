"""A case of hydraulic losses: the study that its keys ask for."""

from dataclasses import dataclass, fields
from typing import Any

from app.engineering.curves import (
    head_on,
)
from app.engineering.losses.keys import BalanceCopy as BalanceCopy
from app.engineering.losses.keys import Compared, Element
from app.engineering.losses.keys import LossesCase as LossesCase
from processing.losses import (
    DEFAULT_PRODUCT,
    Change,
    ElementKind,
    Factors,
    Geometry,
    OperatingPoint,
    Part,
    Prediction,
    Structure,
    analyse,
    elements,
    predict,
)
from processing.losses.network import referred
from processing.messages import Message, PumpbenchError, located, message
from processing.schema import validate
from processing.units import M3_DAY, PERCENT

MM, MM2, MICRON = 1e-3, 1e-6, 1e-6
FACTOR_KEYS = tuple(field.name for field in fields(Factors))
# The keys that an element of each kind needs, and those it may have.
_ELEMENT_KEYS = {
    ElementKind.SHARP_TURN: (("angle_deg",), ("area_mm2",)),
    ElementKind.ROUNDED_TURN: (("angle_deg", "radius_ratio"), ("area_mm2",)),
    ElementKind.EXPANSION: (("area_mm2", "to_area_mm2"), ()),
    ElementKind.CONTRACTION: (("area_mm2", "to_area_mm2"), ()),
    ElementKind.FRICTION: (("length_mm", "diameter_mm"), ("area_mm2",)),
    ElementKind.GIVEN: (("resistance",), ("area_mm2",)),
}


@dataclass(frozen=True)
class Design:
    name: str
    change: Change
    prediction: Prediction


@dataclass(frozen=True)
class LossesStudy:
    case: LossesCase
    structure: Structure
    designs: list[Design]
    notices: list[Message]

    @property
    def compared(self) -> Compared:
        """This stage, as another study would hold it."""
        return Compared(
            name=self.case.name,
            channel_width_mm=self.case.stage.channel_width_mm,
            zeta_measured=float(f"{self.structure.measured:.6g}"),
            zeta_smooth=float(f"{self.structure.smooth:.6g}"),
            diameter_mm=self.case.stage.diameter_mm,
        )

    @property
    def by_width(self) -> list[Compared]:
        """This stage and those that it is compared with; empty if there are none."""
        stages = [self.compared, *self.case.compared] if self.case.compared else []
        return sorted(stages, key=lambda own: own.channel_width_mm)


def study_losses(document: dict[str, Any]) -> LossesStudy:
    """Of a case whose curve and balance study have been copied in."""
    case = validate(LossesCase, document)
    point, geometry = _point(case), _geometry(case)
    added = []
    for number, element in enumerate(case.element, 1):
        added.append(_part(element, f"element[{number}]", point, geometry))
    structure = analyse(point, geometry, tuple(added), case.stage.smooth_resistance)
    designs = []
    for number, asked in enumerate(case.change, 1):
        roughness = _scaled(asked.roughness_um, MICRON)
        shape = (asked.turn_deg, asked.oval_ratio, roughness, asked.section)
        change = Change(*shape, asked.length_factor, asked.axial_factor)
        with located(in_key=f"change[{number}]"):
            designs.append(Design(asked.name, change, predict(structure, change)))
    return LossesStudy(case, structure, designs, [*structure.notices, *_case_notices(case)])


def _scaled(value: float | None, scale: float) -> float | None:
    return None if value is None else value * scale


def _point(case: LossesCase) -> OperatingPoint:
    stage, flow = case.stage, M3_DAY.to_si(case.flow_m3day)
    head, efficiency = stage.head_m, _scaled(stage.efficiency_pct, PERCENT.scale)
    if case.curve and None in (head, efficiency):
        with located(in_key="stage.flow_m3day"):
            on_curve = head_on(case.curve.head_curve(), flow)
        head, efficiency = head or on_curve, efficiency or case.curve.efficiency(flow)
    if head is None:
        raise PumpbenchError("engineering-needs-source", in_key="stage.head_m")
    if efficiency is None or efficiency <= 0:
        raise PumpbenchError("engineering-needs-source", in_key="stage.efficiency_pct")
    product = stage.efficiency_product or DEFAULT_PRODUCT
    if stage.balance_study:
        if stage.efficiency_product or case.balance is None:
            raise PumpbenchError(
                "keys-one-of", keys="efficiency_product, balance_study", in_key="stage"
            )
        product = case.balance.efficiency_product
    with located(in_key="stage.efficiency_pct"):
        return OperatingPoint(flow, head, efficiency, product, stage.viscosity_m2s)


def _geometry(case: LossesCase) -> Geometry:
    given = case.geometry
    if case.stage.smooth_resistance is None:
        for key in ("channels", "channel_length_mm"):
            if getattr(given, key) is None:
                raise PumpbenchError("losses-needs-geometry", in_key=f"geometry.{key}")
    return Geometry(
        area=case.stage.channel_area_mm2 * MM2,
        width=case.stage.channel_width_mm * MM,
        turn=given.turn_deg,
        bend_ratio=given.bend_ratio,
        oval_ratio=given.oval_ratio,
        section=given.section,
        channels=given.channels,
        channel_length=_scaled(given.channel_length_mm, MM),
        roughness=_scaled(given.roughness_um, MICRON),
        axial_length=_scaled(given.axial_length_mm, MM),
        factors=Factors(**case.factors.model_dump()),
        corrected=case.is_corrected,
    )


def _part(element: Element, place: str, point: OperatingPoint, geometry: Geometry) -> Part:
    needed, optional = _ELEMENT_KEYS[element.kind]
    sizes = element.model_dump(exclude={"kind", "name", "factor"}, exclude_none=True)
    for key in needed:
        if key not in sizes:
            raise PumpbenchError("key-missing", in_key=f"{place}.{key}")
    for key in sizes:
        if key not in (*needed, *optional):
            raise PumpbenchError("losses-element-key", in_key=f"{place}.{key}")
    area = sizes["area_mm2"] * MM2 if "area_mm2" in sizes else geometry.area
    match element.kind:
        case ElementKind.SHARP_TURN:
            own = elements.sharp_turn(sizes["angle_deg"])
        case ElementKind.ROUNDED_TURN:
            own = elements.rounded_turn(sizes["angle_deg"], sizes["radius_ratio"])
        case ElementKind.FRICTION:
            diameter = sizes["diameter_mm"] * MM
            darcy = elements.friction_factor(point.flow / area * diameter / point.viscosity)
            own = elements.friction(1.0, darcy, sizes["length_mm"] * MM, diameter)
        case ElementKind.GIVEN:
            own = sizes["resistance"]
        case _:
            with located(in_key=f"{place}.to_area_mm2"):
                own, area = _area_change(element.kind, area, sizes["to_area_mm2"] * MM2)
    correction = 1.0
    is_turn = element.kind in (ElementKind.SHARP_TURN, ElementKind.ROUNDED_TURN)
    if (
        is_turn
        and geometry.corrected
        and (number := geometry.reynolds(point.flow / area, point.viscosity))
    ):
        # Its own sides are not known.
        correction = elements.reynolds_factor(number)
    resistance = referred(own, area, geometry.area)
    return Part(element.kind, resistance, element.factor, element.name, correction)


def _area_change(kind: ElementKind, before: float, after: float) -> tuple[float, float]:
    """The resistance, and the area whose velocity it refers to."""
    if kind is ElementKind.EXPANSION:
        if after < before:
            raise PumpbenchError("losses-expansion-narrows")
        return elements.expansion(before / after), before
    if after > before:
        raise PumpbenchError("losses-contraction-widens")
    return elements.contraction(after / before), after


def _case_notices(case: LossesCase) -> list[Message]:
    found, stage = [], case.stage
    if case.curve and (stage.head_m or stage.efficiency_pct):
        found.append(message("losses-point-stated"))
    if stage.balance_study and case.balance and case.balance.simulated:
        found.append(message("losses-balance-simulated"))
    if stage.smooth_resistance and case.element:
        found.append(message("losses-elements-unused"))
    kinds = {element.kind for element in case.element}
    area_changes = {ElementKind.EXPANSION, ElementKind.CONTRACTION, ElementKind.GIVEN}
    if not stage.smooth_resistance and not kinds & area_changes:
        found.append(message("losses-no-area-changes"))
    return found
