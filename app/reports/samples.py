"""The raw samples of a stored run, as a file."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

from app.files.output import check_suffix
from app.reports.csv_file import Cell, write_csv
from app.wording import UserError, _
from db.records import Run, Samples
from drivers.config import ChannelConfig
from drivers.values import Quality
from processing.schema import validate

SAMPLE_FORMATS = (".csv", ".xlsx")
_MOST_SHEET_ROWS = 1_048_575


def stand_channels(run: Run) -> dict[str, ChannelConfig]:
    """As the stand file had them when the run was made."""
    channels = (run.header.setup.get("stand") or {}).get("channels", {})
    return {name: validate(ChannelConfig, channels[name]) for name in run.header.channels}


def save_samples(run: Run, samples: Samples, path: Path) -> None:
    """In the stand file's units. A value that was not usable is left empty, beside its quality."""
    suffix = check_suffix(path, SAMPLE_FORMATS)
    if not len(samples.times):
        raise UserError(_("run {id} has no raw samples"), id=run.summary.id)
    rows = _sample_rows(stand_channels(run), samples)
    if suffix == ".csv":
        write_csv(path, rows)
        return
    if len(samples.times) > _MOST_SHEET_ROWS:
        raise UserError(_("there are too many samples for a sheet; save them as .csv"))
    from app.reports.spreadsheet import workbook

    with workbook(path, constant_memory=True) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(rows):
            for column, cell in enumerate(row):
                if cell is not None:
                    write = sheet.write_string if isinstance(cell, str) else sheet.write_number
                    write(index, column, cell)


def _sample_rows(channels: dict[str, ChannelConfig], samples: Samples) -> Iterator[Sequence[Cell]]:
    units = [channel.measured_in for channel in channels.values()]
    titles = [(f"{name} [{c.unit}]", f"{name} quality") for name, c in channels.items()]
    yield ["time [s]", *(title for pair in titles for title in pair)]
    names = {quality.value: quality.name.lower().replace("_", "-") for quality in Quality}
    for time, values, qualities in zip(
        samples.times, samples.values, samples.qualities, strict=True
    ):
        row: list[Cell] = [round(float(time), 4)]
        for unit, value, quality in zip(units, values.tolist(), qualities.tolist(), strict=True):
            usable = quality <= Quality.HELD and math.isfinite(value)
            row += [float(f"{unit.from_si(value):.8g}") if usable else None, names.get(quality)]
        yield row
