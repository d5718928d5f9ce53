"""A calibration's points from a table."""

from pathlib import Path

from app.files.columns import Column
from app.files.tables import TableOptions, read_table
from app.wording import UserError, _
from processing.messages import located
from processing.units import Unit, symbols

CALIBRATION_COLUMNS = (Column.INDICATED, Column.REFERENCE)


def read_calibration_points(
    path: Path, unit: Unit, options: TableOptions
) -> list[tuple[float, float]]:
    """(Indicated, reference) in `unit`, whichever units of its kind the table has."""
    table = read_table(path, CALIBRATION_COLUMNS, options)
    columns = []
    with located(**table.place):
        for series in table.require(*CALIBRATION_COLUMNS):
            if series.unit.kind is not unit.kind:
                problem = _('"{name}" must be in one of the units {units}')
                raise UserError(problem, name=series.title, units=symbols(unit.kind))
            columns.append(
                [unit.from_si(table.required(n, series)) for n in range(len(table.rows))]
            )
    return sorted(zip(*columns, strict=True))
