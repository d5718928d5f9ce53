"""Stage types from a table: a row for each point, and a name column if it holds several types."""

from collections.abc import Callable, Iterator
from functools import partial

from app.files.columns import Column
from app.files.tables import Table
from app.wording import UserError, _, term
from processing.messages import located
from processing.stage import REFERENCE_DENSITY, StageType
from processing.units import Kind

CATALOGUE_COLUMNS = (
    *(Column.NAME, Column.MAKER, Column.FLOW, Column.HEAD, Column.POWER, Column.SPEED),
    *(Column.NOMINAL_SPEED, Column.NOMINAL_FLOW, Column.MIN_FLOW, Column.MAX_FLOW),
)


def stages_in_table(table: Table, file_name: str) -> Iterator[tuple[str, Callable[[], StageType]]]:
    """With no name in the table, a type is named after its file and sheet."""
    with located(**table.place):
        table.require(Column.FLOW, Column.HEAD, Column.POWER)
    name = " ".join(filter(None, (file_name, table.place.get("in_sheet"))))
    rows_by_name: dict[str, list[int]] = {}
    for row, own in enumerate(table.texts.get(Column.NAME, [""] * len(table.rows))):
        # A name may be written once, over the rows that follow.
        name = " ".join(own.split()) or name
        rows_by_name.setdefault(name, []).append(row)
    return ((name, partial(_stage, table, name, rows)) for name, rows in rows_by_name.items())


def _stage(table: Table, name: str, rows: list[int]) -> StageType:
    def points(column: Column) -> list[float]:
        series = table.one(column)
        assert series is not None
        scale = REFERENCE_DENSITY if series.unit.kind is Kind.MASS_FLOW else 1.0
        return [table.required(row, series) / scale for row in rows]

    def single(*columns: Column) -> float:
        """From a column, where it may be written once or in every row, or from above the table."""
        for column in columns:
            series = table.one(column)
            values = {series.values[row] for row in rows} - {None} if series else set()
            if len(values) > 1:
                raise UserError(_("has several values of: {names}"), names=term(column))
            if value := next(iter(values), table.facts.get(column)):
                return value
        raise UserError(
            _("no value of: {names}; write it in a column, or above the table"),
            names=term(columns[0]),
        )

    with located(**table.place):
        curve = sorted(zip(*map(points, (Column.FLOW, Column.HEAD, Column.POWER)), strict=True))
        flows, heads, powers = zip(*curve, strict=True)
        makers = table.texts.get(Column.MAKER)
        return StageType(
            name=name,
            speed=single(Column.NOMINAL_SPEED, Column.SPEED),
            nominal_flow=single(Column.NOMINAL_FLOW),
            working_range=(single(Column.MIN_FLOW), single(Column.MAX_FLOW)),
            flows=flows,
            heads=heads,
            powers=powers,
            maker=next(filter(None, (makers[row] for row in rows)), "") if makers else "",
        )
