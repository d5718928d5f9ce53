"""Saving a stored run's protocol from any page."""

from pathlib import Path

from app.acceptance.record import Record
from app.acceptance.report.exports import PROTOCOL_FORMATS, save_protocol
from app.acceptance.report.protocol import load_protocol
from app.gui.context import Context


def save_protocol_as(context: Context, record: Record, revision: int | None = None) -> None:
    run_id = record.run_id or 0

    def save(path: Path) -> None:
        save_protocol(load_protocol(context.database, run_id, revision), path)

    context.save_as(f"{run_id}-{record.job.serial}", PROTOCOL_FORMATS, save)
