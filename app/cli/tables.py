"""`reduce` and `evaluate`."""

from argparse import Namespace

from app.acceptance.report.result_json import performance_json
from app.acceptance.report.tables import title_line, verdict_text
from app.archive.location import open_archive
from app.cli.exits import Exit
from app.cli.inputs import guard_own_files
from app.cli.judging import TableJudge
from app.cli.printing import print_list, print_performance, report
from app.cli.streams import emit, say
from app.files.readings import ReadingOptions, read_readings
from app.files.tables import TableOptions
from app.wording import UserError, _, word
from app.wording.quantities import SPEED
from processing.acceptance import Conditions, Performance, RuleSet, characterise
from processing.stage import StageType
from processing.units import MILLIMETRE, RPM


def reduce(args: Namespace) -> None:
    conditions, speed = _conditions(args), RPM.to_si(args.to_speed)
    file = read_readings(args.file, conditions, _options(args))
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
    if args.save and not args.serial:
        raise UserError(_("--save needs the section's --serial"))
    judge, options = TableJudge(args, _conditions(args)), _options(args)
    file = read_readings(args.file, judge.job.conditions, options)
    record = judge.judge(file, args.file.name, options)
    stage, rules = record.job.stage, record.job.rules
    _plot(args, f"{title_line(record)}\n{verdict_text(record)}", record.performance, stage, rules)
    if args.save:
        from app.acceptance.stored.runs import save_record

        with open_archive(args.db) as database:
            guard_own_files(args, database)
            record = save_record(database, record)
    return report(args, record)


def table_options(args: Namespace) -> TableOptions:
    return TableOptions(args.sheet, dict(args.column), dict(args.where))


def _options(args: Namespace) -> ReadingOptions:
    return ReadingOptions(table_options(args), args.speed and RPM.to_si(args.speed))


def _conditions(args: Namespace) -> Conditions:
    bores = args.bores and (MILLIMETRE.to_si(args.bores[0]), MILLIMETRE.to_si(args.bores[1]))
    return Conditions(args.stages, args.density, args.gauge_height, bores)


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
