"""How the options say that a table of readings is to be judged."""

from argparse import Namespace

from app.acceptance.from_table import TableStand, evaluate_readings
from app.acceptance.job import Job
from app.acceptance.record import Record
from app.archive.location import open_archive
from app.cli.inputs import described, rules_of, stage_of, stand_of
from app.files.readings import ReadingOptions, ReadingsFile
from app.wording import UserError, _
from processing.acceptance import Conditions
from processing.messages import located


class TableJudge:
    def __init__(self, args: Namespace, conditions: Conditions) -> None:
        job = described(args, Job(stage_of(args), conditions, rules_of(args)))
        self._stand = _table_stand(args)
        self.job = self._stand.applied_to(job) if self._stand else job

    def judge(self, file: ReadingsFile, name: str, options: ReadingOptions) -> Record:
        return evaluate_readings(file, name, self.job, options, self._stand)


def _table_stand(args: Namespace) -> TableStand | None:
    tested_on = getattr(args, "tested_on", None)
    if getattr(args, "stand", None) is None:
        if tested_on:
            raise UserError(_("--tested-on needs --stand"))
        return None
    from app.archive.calibrations import calibrations_in_force

    file = stand_of(args)
    with open_archive(args.db) as database, located(in_file=str(args.stand)):
        return TableStand(file, calibrations_in_force(database, file.settings), tested_on)
