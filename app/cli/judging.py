"""How the options say that a table of readings is to be judged."""

from argparse import Namespace

from app.acceptance.from_table import evaluate_readings
from app.acceptance.job import Job
from app.acceptance.record import Record
from app.cli.inputs import described, rules_of, stage_of
from app.files.readings import ReadingOptions, ReadingsFile
from processing.acceptance import Conditions


class TableJudge:
    def __init__(self, args: Namespace, conditions: Conditions) -> None:
        self.job = described(args, Job(stage_of(args), conditions, rules_of(args)))

    def judge(self, file: ReadingsFile, name: str, options: ReadingOptions) -> Record:
        return evaluate_readings(file, name, self.job, options)
