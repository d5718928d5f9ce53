"""A calibration's points from a table."""

from pathlib import Path

from app.files.columns import Column
from app.files.tables import Table, TableOptions, open_table
from app.wording import UserError, _
from processing.units import Unit, symbols

CALIBRATION_COLUMNS = (Column.INDICATED, Column.REFERENCE)


def read_calibration_points(
    path: Path, unit: Unit, options: TableOptions
) -> list[tuple[float, float]]:
    """(Indicated, reference) in `unit`, whichever units of its kind the table has."""

    def points(table: Table) -> list[tuple[float, float]]:
        columns = []
        for series in table.require(*CALIBRATION_COLUMNS):
            if series.unit.kind is not unit.kind:
                problem = _('"{name}" must be in one of the units {units}')
                raise UserError(problem, name=series.title, units=symbols(unit.kind))
            columns.append(list(map(unit.from_si, table.filled(series))))
        return sorted(zip(*columns, strict=True))

    # Every later test rests on a calibration, so no doubt about it is slight.
    source = open_table(path, CALIBRATION_COLUMNS, options)
    return source.settled(points, lambda own: list(zip(*own, strict=True)), slight=True)[0]
