"""A study of hydraulic losses in words and tables."""

from app.engineering.losses.case import MICRON, MM, MM2, Design, LossesStudy
from app.engineering.losses.charts import losses_charts
from app.engineering.worded import (
    Worded,
    digits,
    numbered_notes,
    source_notes,
    source_text,
    titled,
)
from app.reports.document import Pairs, Section
from app.reports.tables import TextTable, axis_title, capital
from app.wording import _, term, word
from app.wording.quantities import FLOW, HEAD, NOTHING, PERCENT, fixed, localise
from processing.losses import Advice, Change, Part, Structure, predict
from processing.losses.structure import zone_of


def word_losses(study: LossesStudy) -> Worded:
    structure = study.structure
    tables = {_("Structure of the losses"): _structure_table(structure)}
    if study.designs:
        tables[_("Predicted changes")] = _designs_table(study)
    if structure.computed:
        tables[_("Smooth network")] = _network_table(structure)
    if study.by_width:
        tables[_("Stages compared")] = _widths_table(study)
    predicted = numbered_notes([(), *(design.prediction.notices for design in study.designs)])
    return Worded(
        title=titled(_("Hydraulic losses"), study.case.name),
        conclusions=_conclusions(study),
        inputs=Section(_("Input data"), [*filter(None, [study.case.note]), _inputs(study)]),
        tables=tables,
        charts=losses_charts(study),
        notes=[*source_notes(study.case.curve), *map(word, study.notices), *predicted],
        method=_("Method: Stasyuk, Savin, Pogosyan, Savina and Rimer, 2023, eqs. 1 to 9."),
    )


def advice_text(structure: Structure) -> str:
    if structure.advice is None:
        return _("The data contradict each other, so there is no advice.")
    return {
        Advice.POLISH: _("Polish the channels: a new shape would gain little, or lose."),
        Advice.RESHAPE: _("Reshape the channels: polishing would gain little."),
        Advice.BOTH: (
            _("Both polishing and reshaping the channels can pay; roughness is the larger part.")
            if structure.rough_share > 0.5
            else _("Both polishing and reshaping the channels can pay; shape is the larger part.")
        ),
    }[structure.advice]


def design_name(design: Design) -> str:
    """Its own, or what it changes."""
    change, parts = design.change, []
    if change.turn is not None:
        text = _("radial") if change.turn == 90 else _("diagonal {angle}°")
        parts.append(text.format(angle=localise(f"{change.turn:g}")))
    if change.oval_ratio is not None:
        text = _("oval r/b = {ratio}") if change.oval_ratio else _("not oval")
        parts.append(text.format(ratio=localise(f"{change.oval_ratio:g}")))
    if change.roughness is not None:
        parts.append(
            _("roughness {size} µm").format(size=localise(f"{change.roughness / MICRON:g}"))
        )
    if change.section:
        parts.append(term(f"losses-{change.section}"))
    return design.name or ", ".join(parts) or _("the same shape")


def part_name(part: Part) -> str:
    return part.name or capital(term(f"losses-{part.role}"))


def _conclusions(study: LossesStudy) -> list[str]:
    structure = study.structure
    text = _("Resistance {measured} = smooth {smooth} + rough {rough} ({share}); zone: {zone}.")
    lines = [
        text.format(
            measured=digits(structure.measured, 4),
            smooth=digits(structure.smooth, 4),
            rough=digits(structure.rough, 4),
            share=PERCENT.text(structure.rough_share),
            zone=term(f"losses-{structure.zone}"),
        ),
        advice_text(structure),
    ]
    bounds = {
        number: own
        for number, design in enumerate(study.designs, 1)
        if (own := design.prediction.efficiency_bounds) and own[1] > structure.point.efficiency
    }
    text = _("{name}: efficiency from {low} to at most {high}, against {old} now.")
    # The change that is surest to gain, and the one that may gain most.
    best = [max(bounds, key=lambda n: bounds[n][end]) for end in (0, 1)] if bounds else []
    for number in dict.fromkeys(best):
        low, high, old = map(PERCENT.text, (*bounds[number], structure.point.efficiency))
        name = f"№ {number} ({design_name(study.designs[number - 1])})"
        lines.append(text.format(name=name, low=low, high=high, old=old))
    return lines


def _inputs(study: LossesStudy) -> Pairs:
    case, point, geometry = study.case, study.structure.point, study.structure.geometry
    given = case.geometry
    rows = [
        (_("Source of the stage"), source_text(case.curve)),
        (axis_title("flow"), FLOW.number(point.flow)),
        (axis_title("head"), HEAD.number(point.head)),
        (axis_title("efficiency"), PERCENT.number(point.efficiency)),
        (_("Volumetric × mechanical efficiency"), fixed(point.product, 3)),
        (_("From the balance study"), case.stage.balance_study or NOTHING),
        (_("Kinematic viscosity, mm²/s"), digits(point.viscosity * 1e6)),
        (_("Channel area, mm²"), digits(geometry.area / MM2, 4)),
        (_("Channel width, mm"), digits(geometry.width / MM)),
        (_("Turn angle, °"), digits(geometry.turn)),
        (_("Bend radius, r/b"), digits(geometry.bend_ratio)),
        (_("Oval periphery, r/b"), digits(geometry.oval_ratio or None)),
        (_("Channel section"), term(f"losses-{geometry.section}")),
        (_("Number of channels"), fixed(given.channels, 0)),
        (_("Channel length, mm"), digits(given.channel_length_mm)),
        (_("Roughness, µm"), digits(given.roughness_um)),
        (_("Axial length, mm"), digits(given.axial_length_mm)),
        (_("Mean velocity, m/s"), digits(study.structure.velocity)),
        (_("Reynolds number"), fixed(study.structure.reynolds, 0)),
        (HEAD.heading(_("Head before hydraulic losses")), HEAD.number(point.theoretical_head)),
    ]
    return Pairs([row for row in rows if row[1] != NOTHING])


def _structure_table(structure: Structure) -> TextTable:
    smooth = _("Smooth channels, computed") if structure.computed else _("Smooth channels, given")
    parts = [(smooth, structure.smooth)]
    if structure.computed:
        friction = sum(part.weighted for part in structure.parts if part.is_friction)
        parts += [(_("of which local"), structure.smooth - friction)]
        parts += [(_("of which friction"), friction)]
    parts += [(_("Rough remainder"), structure.rough)]
    if walls := structure.wall_friction:
        parts += [(_("For comparison: wall friction by eq. 9"), walls)]
    parts += [(_("Measured in all"), structure.measured)]
    rows = [
        [
            name,
            fixed(value, 3),
            PERCENT.number(value / structure.measured),
            fixed(structure.lost_head * value / structure.measured, 3),
        ]
        for name, value in parts
    ]
    headings = [_("Part of the losses"), _("Resistance ζ"), _("Share, %"), _("Head lost, m")]
    return TextTable(headings, rows, (0,))


def _network_table(structure: Structure) -> TextTable:
    rows = [
        [
            part_name(part),
            *(fixed(value, 3) for value in (part.resistance, part.correction)),
            *(fixed(value, 3) for value in (part.factor, part.weighted)),
            PERCENT.number(part.weighted / structure.smooth if structure.smooth else None),
        ]
        for part in structure.parts
    ]
    headings = [_("Element of the network"), _("Resistance ζ"), "k_Re·C₁", _("Factor k"), "k·ζ"]
    return TextTable([*headings, _("Share, %")], rows, (0,))


def _widths_table(study: LossesStudy) -> TextTable:
    rows = [
        [
            own.name or NOTHING,
            digits(own.channel_width_mm),
            digits(own.diameter_mm),
            fixed(own.zeta_measured, 3),
            fixed(own.zeta_smooth, 3),
            PERCENT.number(own.rough_share),
            term(f"losses-{zone_of(own.channel_width_mm * MM)}"),
        ]
        for own in study.by_width
    ]
    headings = [_("Name"), _("Channel width, mm"), _("Stage diameter, mm"), _("Measured ζ")]
    return TextTable([*headings, _("Smooth ζ"), _("Rough share, %"), _("Zone")], rows, (0, 6))


def _designs_table(study: LossesStudy) -> TextTable:
    present = Design(_("as it is"), Change(), predict(study.structure, Change()))
    rows = []
    for number, design in enumerate([present, *study.designs]):
        new = design.prediction
        axial = new.geometry.axial_length
        rows.append(
            [
                fixed(number, 0),
                design_name(design),
                fixed(new.local_change, 3, signed=True),
                fixed(new.friction_change, 3, signed=True),
                fixed(new.resistance, 3),
                fixed(100 * new.relative_change, 1, signed=True),
                HEAD.number(new.head),
                PERCENT.number(new.efficiency),
                PERCENT.number(new.wall_efficiency),
                fixed(axial / MM, 1) if axial else fixed(100 * new.axial_factor, 0),
            ]
        )
    known = study.structure.geometry.axial_length
    headings = ["№", _("Design"), _("Δζ local"), _("Δζ friction"), "ζ", "Δζ, %"]
    headings += [axis_title("head"), _("Efficiency by the paper, %"), _("Efficiency by eq. 9, %")]
    headings += [_("Axial length, mm") if known else _("Axial length, %")]
    return TextTable(headings, rows, (1,))
