"""Stage types from a table: a row for each point, and a name column if it holds several types."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from app.files import self_checks
from app.files.columns import Column
from app.files.doubts import Inquiry
from app.files.labels import rotation_in
from app.files.tables import Series, Table
from app.wording import UserError, _, term
from processing.messages import located, message
from processing.stage import REFERENCE_DENSITY, Rotation, StageType
from processing.units import GRAVITY, Kind

CATALOGUE_COLUMNS = (
    *(Column.NAME, Column.MAKER, Column.FLOW, Column.HEAD, Column.POWER, Column.SPEED),
    *(Column.NOMINAL_SPEED, Column.NOMINAL_FLOW, Column.MIN_FLOW, Column.MAX_FLOW),
    *(Column.EFFICIENCY, Column.STAGES, Column.DENSITY, Column.ROTATION),
)
# The tolerance on a pump's efficiency. A catalogue that is further from itself cannot judge one.
_EFFICIENCY_AGREEMENT = 0.05
# No stage of a well pump gives less head than this, in metres.
_LEAST_HEAD = 0.5
# Nor more than this at 3600 rpm, the largest ones aside.
_MOST_HEAD, _USUAL_SPEED = 60.0, 377.0


def stages_in_table(table: Table, file_name: str) -> Iterator[tuple[str, Callable[[], StageType]]]:
    """With no name in the table, a type is named after its title, or its file and sheet."""
    with located(**table.place):
        table.require(Column.FLOW, Column.HEAD, Column.POWER)
    name = table.title or " ".join(filter(None, (file_name, table.place.get("in_sheet"))))
    rows_by_name: dict[str, list[int]] = {}
    for row, own in enumerate(table.texts.get(Column.NAME, [""] * len(table.rows))):
        # A name may be written once, over the rows that follow.
        name = " ".join(own.split()) or name
        rows_by_name.setdefault(name, []).append(row)
    return ((name, partial(_stage, table, name, rows)) for name, rows in rows_by_name.items())


def check_efficiency(stage: StageType, written: Sequence[float | None], inquiry: Inquiry) -> None:
    """`written` is the catalogue's own efficiency at each of the stage's points."""
    rows = list(zip(stage.flows, stage.heads, stage.powers, strict=True))
    worked_out = [REFERENCE_DENSITY * GRAVITY * flow * head / power for flow, head, power in rows]
    found = self_checks.ratio(written, worked_out)
    if found and abs(found - 1) > _EFFICIENCY_AGREEMENT:
        best = max(range(len(rows)), key=lambda row: written[row] or 0.0)
        question = message(
            "doubt-efficiency",
            written=written[best] or 0.0,
            value=worked_out[best],
            flow=rows[best][0],
        )
        inquiry.ask("efficiency", question, {"ignore": "answer-ignore-column"})


def _stage(table: Table, name: str, rows: list[int]) -> StageType:
    def points(series: Series, scale: float) -> list[float]:
        return [table.required(row, series) / scale for row in rows]

    def optional(*columns: Column) -> float | None:
        """From a column, where it may be written once or in every row, or from around the table."""
        for column in columns:
            series = table.one(column)
            values = {series.values[row] for row in rows} - {None} if series else set()
            if len(values) > 1:
                raise UserError(_("has several values of: {names}"), names=term(column))
            if values:
                return values.pop()
            if claim := table.stated.claim(column, basis=True) or table.stated.claim(column):
                return claim.value
        return None

    def single(*columns: Column) -> float:
        if value := optional(*columns):
            return value
        raise UserError(
            _("no value of: {names}; write it in a column, or above the table"),
            names=term(columns[0]),
        )

    def words(column: Column) -> str:
        texts = table.texts.get(column)
        return next(filter(None, (texts[row] for row in rows)), "") if texts else ""

    with located(**table.place):
        flow, head, power = table.require(Column.FLOW, Column.HEAD, Column.POWER)
        density = optional(Column.DENSITY) or REFERENCE_DENSITY
        written_stages = optional(Column.STAGES)
        stages = written_stages or 1.0
        if not head.stages and 0 < max(points(head, stages)) < _LEAST_HEAD and stages > 1:
            question = message("doubt-curve-stages", count=round(stages))
            table.inquiry.ask("stages", question, {"one": "answer-one-stage"})
            stages = 1.0
        efficiency = table.one(Column.EFFICIENCY)
        curve = zip(
            points(flow, density if flow.unit.kind is Kind.MASS_FLOW else 1.0),
            points(head, head.stages or stages),
            points(power, (power.stages or head.stages or stages) * density / REFERENCE_DENSITY),
            [efficiency.values[row] if efficiency else None for row in rows],
            strict=True,
        )
        flows, heads, powers, written = zip(*sorted(curve, key=lambda own: own[0]), strict=True)
        in_heading = head.heading.speed if head.heading else None
        stage = StageType(
            name=name,
            speed=in_heading
            or _speed(optional(Column.SPEED), single(Column.NOMINAL_SPEED, Column.SPEED), table),
            nominal_flow=single(Column.NOMINAL_FLOW),
            working_range=(single(Column.MIN_FLOW), single(Column.MAX_FLOW)),
            flows=flows,
            heads=heads,
            powers=powers,
            rotation=rotation_in(words(Column.ROTATION)) or Rotation.RIGHT,
            maker=words(Column.MAKER),
        )
        highest = _MOST_HEAD * max(1.0, stage.speed / _USUAL_SPEED) ** 2
        if max(heads) > highest and not (head.stages or written_stages):
            question = message("doubt-curve-head", value=max(heads))
            table.inquiry.ask("stages", question, {"one": "answer-one-stage"})
        check_efficiency(stage, written, table.inquiry)
        return stage


def _speed(plain: float | None, nominal: float, table: Table) -> float:
    if plain is None or abs(plain / nominal - 1) < 1e-3:
        return nominal
    question = message("doubt-curve-speed", speed=plain, nominal=nominal)
    choices = {"nominal": "nominal-speed", "other": "speed"}
    return nominal if table.inquiry.ask("speed", question, choices) == "nominal" else plain
