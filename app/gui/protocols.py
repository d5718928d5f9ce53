"""Saving a stored run's protocol from any page."""

from pathlib import Path

from app.bench.record import Record
from app.gui.context import Context
from app.reports.exports import PROTOCOL_FORMATS, save_protocol
from app.reports.protocol import load_protocol


def save_protocol_as(context: Context, record: Record, revision: int | None = None) -> None:
    run_id = record.run_id or 0

    def save(path: Path) -> None:
        save_protocol(load_protocol(context.database, run_id, revision), path)

    context.save_as(f"{run_id}-{record.job.serial}", PROTOCOL_FORMATS, save)
