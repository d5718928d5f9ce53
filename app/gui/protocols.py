"""Saving and printing stored runs' protocols from any page."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QWidget

from app.acceptance.record import Record
from app.acceptance.report.exports import PROTOCOL_FORMATS, save_protocol
from app.acceptance.report.journal_file import save_protocols
from app.acceptance.report.protocol import load_protocol
from app.gui.context import Context
from app.gui.printing import print_files
from app.wording import _


def save_protocol_as(context: Context, record: Record, revision: int | None = None) -> None:
    run_id = record.run_id or 0

    def save(path: Path) -> None:
        save_protocol(load_protocol(context.database, run_id, revision), path)

    context.save_as(f"{run_id}-{record.job.serial}", PROTOCOL_FORMATS, save)


def save_protocols_in(context: Context, run_ids: Sequence[int]) -> None:
    def chosen(folder: Path) -> None:
        text = _("Protocols saved in {path}: {count}.")
        context.background(
            lambda: len(list(save_protocols(context.database, run_ids, folder))),
            lambda count: context.said.emit(text.format(path=folder, count=count), False),
            slow=True,
        )

    context.choose_folder(chosen)


def print_protocols(
    context: Context, parent: QWidget, run_ids: Sequence[int], revision: int | None = None
) -> None:
    """As one job, after a preview."""
    folder = tempfile.TemporaryDirectory(prefix="pumpbench-")

    def make() -> list[Path]:
        paths = [Path(folder.name, f"{run_id}.pdf") for run_id in run_ids]
        for run_id, path in zip(run_ids, paths, strict=True):
            save_protocol(load_protocol(context.database, run_id, revision), path)
        return paths

    def show(paths: list[Path]) -> None:
        with folder:
            context.said.emit("", False)
            print_files(parent, paths)

    context.said.emit(_("Working…"), False)
    context.background(make, show, slow=True)
