"""`reduce` and `evaluate`."""

from argparse import Namespace
from copy import copy

from app.acceptance.job import Job
from app.acceptance.questions import settled_verdict
from app.acceptance.record import Record
from app.acceptance.report.result_json import performance_json
from app.acceptance.report.tables import title_line, verdict_text
from app.archive.location import open_archive
from app.cli.exits import Exit
from app.cli.inputs import guard_own_files
from app.cli.judging import TableJudge
from app.cli.printing import print_list, print_performance, report
from app.cli.streams import emit, say
from app.files.readings import ReadingOptions, ReadingsFile, open_readings, read_readings
from app.files.tables import TableOptions
from app.wording import UserError, _, word
from app.wording.quantities import SPEED
from processing.acceptance import Conditions, Performance, RuleSet, characterise
from processing.stage import StageType
from processing.units import KPA, MILLIMETRE, RPM


def reduce(args: Namespace) -> None:
    conditions, speed = conditions_of(args, args.stages), RPM.to_si(args.to_speed)
    file = read_readings(args.file, conditions, reading_options(args))
    performance = characterise(file.readings, conditions, speed, args.degree)
    notices = (*file.notices, *performance.notices)
    source = f"{args.file.name}, {args.sheet}" if args.sheet else args.file.name
    title = _("{source}: per stage at {speed}").format(source=source, speed=SPEED.text(speed))
    _plot(args, title, performance)
    if args.json:
        facts = {"stages": args.stages, "speed_rpm": args.to_speed}
        emit(facts | performance_json(performance, notices))
    else:
        say(title + "\n")
        print_performance(performance)
        print_list(_("Notes:"), map(word, notices))


def evaluate(args: Namespace) -> Exit:
    judge, options = TableJudge(args, conditions_of(args, args.stages)), reading_options(args)
    record = settled_verdict(
        open_readings(args.file, options),
        judge.job,
        options,
        lambda file, job: judged_as(judge, file, args.file.name, job, options),
    ).record
    if args.save and not record.job.serial:
        raise UserError(_("--save needs the section's --serial"))
    stage, rules = record.job.stage, record.job.section_rules
    _plot(args, f"{title_line(record)}\n{verdict_text(record)}", record.performance, stage, rules)
    if args.save:
        from app.acceptance.stored.runs import save_record

        with open_archive(args.db) as database:
            guard_own_files(args, database)
            record = save_record(database, record)
    return report(args, record)


def judged_as(
    judge: TableJudge, file: ReadingsFile, name: str, job: Job, options: ReadingOptions
) -> Record:
    """With the job as the sheet has completed it."""
    own = copy(judge)
    own.job = job
    return own.judge(file, name, options)


def table_options(args: Namespace) -> TableOptions:
    # A program written against the release builds its arguments without these two.
    answers, test = dict(getattr(args, "answer", ())), getattr(args, "test", None)
    answers |= {"test": test} if test else {}
    return TableOptions(args.sheet, dict(args.column), dict(args.where), answers)


def reading_options(args: Namespace) -> ReadingOptions:
    inlet = getattr(args, "inlet_pressure", None)
    return ReadingOptions(
        table_options(args),
        args.speed and RPM.to_si(args.speed),
        getattr(args, "idle_torque", None),
        inlet and KPA.to_si(inlet),
    )


def conditions_of(args: Namespace, stages: int) -> Conditions:
    bores = args.bores and (MILLIMETRE.to_si(args.bores[0]), MILLIMETRE.to_si(args.bores[1]))
    return Conditions(stages, args.density, args.gauge_height, bores)


def _plot(
    args: Namespace,
    title: str,
    performance: Performance,
    stage: StageType | None = None,
    rules: RuleSet | None = None,
) -> None:
    if args.plot:
        from app.acceptance.report.stage_charts import stage_charts
        from app.reports.figures import save_charts

        save_charts(stage_charts(stage, rules, performance), title, args.plot)
