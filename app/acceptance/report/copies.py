"""When the archive's runs were last copied, and what a restore has done, worded."""

from app.archive.restoring import Restored
from app.archive.upkeep import BACKUP, SYNC, Attempt
from app.wording import _, word
from app.wording.quantities import local_time


def attempt_lines(attempts: dict[str, Attempt]) -> list[str]:
    texts = {
        BACKUP: (_("Last backup: {time}, {target}."), _("There has been no backup.")),
        SYNC: (_("Last sync: {time}, {target}."), _("There has been no sync.")),
    }
    lines = []
    for chore, (worked, never) in texts.items():
        last = attempts[chore]
        line = worked.format(time=local_time(last.worked_at), target=last.target)
        line = line if last.worked_at else never
        if last.problem:
            failed = _("The attempt of {time} FAILED: {why}")
            line += " " + failed.format(time=local_time(last.failed_at), why=word(last.problem))
        lines.append(line)
    return lines


def restored_lines(restored: Restored) -> list[str]:
    lines = [
        _("{path} is restored; runs: {runs}.").format(path=restored.archive, runs=restored.runs)
    ]
    if restored.kept:
        lines.append(_("What was there before is kept as {path}.").format(path=restored.kept))
    if restored.missing:
        text = _(
            "That has runs or log entries which the backup lacks ({count}). "
            "A sync from it to the archive brings its sound runs back."
        )
        lines.append(text.format(count=restored.missing))
    return lines
