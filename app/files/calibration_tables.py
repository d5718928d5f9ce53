"""A calibration's points from a table."""

from pathlib import Path
from statistics import fmean

from app.files.columns import Column
from app.files.labels import is_stroke
from app.files.tables import Table, TableOptions, open_table
from app.wording import UserError, _
from processing.units import Unit, symbols

CALIBRATION_COLUMNS = (Column.INDICATED, Column.REFERENCE)


def read_calibration_points(
    path: Path, unit: Unit, options: TableOptions
) -> list[tuple[float, float]]:
    """(Indicated, reference) in `unit`, whichever units of its kind the table has."""

    def points(table: Table) -> list[tuple[float, float]]:
        strokes = table.all(Column.INDICATED)
        if len(strokes) != 2 or not all(is_stroke(own.title) for own in strokes):
            strokes = table.require(*CALIBRATION_COLUMNS)[:1]
        columns = []
        for series in [*strokes, *table.require(Column.REFERENCE)]:
            if series.unit.kind is not unit.kind:
                problem = _('"{name}" must be in one of the units {units}')
                raise UserError(problem, name=series.title, units=symbols(unit.kind))
            columns.append(list(map(unit.from_si, table.filled(series))))
        rows = zip(*columns, strict=True)
        return sorted((fmean(shown), reference) for *shown, reference in rows)

    # Every later test rests on a calibration, so no doubt about it is slight.
    source = open_table(path, CALIBRATION_COLUMNS, options)
    return source.settled(points, lambda own: list(zip(*own, strict=True)), slight=True)[0]
