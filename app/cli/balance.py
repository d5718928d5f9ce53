"""`balance`, and the `study` commands that need no stand."""

from argparse import Namespace
from pathlib import Path

from app.archive.location import open_archive
from app.balance import charts, tables
from app.balance.case import case_from, read_case
from app.balance.report import notice_lines, save_balance
from app.balance.result_json import balance_json
from app.balance.studies import Gathered, gather, named_study, save_study, study_names
from app.cli.inputs import actor_of, is_file
from app.cli.printing import print_list, print_table, say_kept
from app.cli.streams import emit, say, tell
from app.reports.tables import TextTable, capital
from app.wording import _, term
from processing.balance import Balance, Step, Table, analyse, lacking
from processing.messages import located


def balance(args: Namespace) -> None:
    if is_file(args.case) or args.case.lower().endswith(".toml"):
        with located(in_file=args.case):
            gathered = _from_file(args)
            result = analyse(gathered.study)
    else:
        gathered = _from_archive(args, args.case)
        result = analyse(gathered.study)
    if args.plot:
        from app.reports.figures import save_charts

        plots = charts.head_charts(result) or charts.characteristic_charts(result)
        save_charts(plots, tables.title_line(gathered), args.plot)
    if args.output:
        save_balance(gathered, result, args.output)
        tell(_("Saved {path}").format(path=args.output))
    if args.json:
        emit(balance_json(gathered, result))
    else:
        print_balance(gathered, result)


def _from_file(args: Namespace) -> Gathered:
    case = case_from(read_case(Path(args.case)))
    if not case.runs:
        return gather(case, None)
    with open_archive(args.db) as database:
        return gather(case, database)


def _from_archive(args: Namespace, name: str) -> Gathered:
    with open_archive(args.db) as database:
        return gather(case_from(named_study(database, name)), database)


def print_balance(gathered: Gathered, result: Balance) -> None:
    say(tables.title_line(gathered) + "\n")
    print_table(tables.friction_table(result))
    for table, rows in result.tables.items():
        say("\n" + capital(term(table.term)))
        for part in tables.row_tables(rows):
            say()
            print_table(part)
    for table, compared in result.comparisons.items():
        say(f"\n{term(f'balance-compared-{table}')}\n")
        if compared:
            print_table(tables.comparison_table(compared))
        say(tables.comparison_line(result, table))
    print_list(_("Notes:"), notice_lines(result))


def list_studies(args: Namespace) -> None:
    with open_archive(args.db) as database:
        names = study_names(database)
    if args.json:
        emit(names)
    else:
        say("\n".join(names) or _("There are no balance studies yet."))


def import_study(args: Namespace) -> None:
    document = read_case(args.file)
    with open_archive(args.db) as database:
        # A corrected file must not cost the study the runs that it has gathered since.
        if document["name"] in study_names(database):
            kept = named_study(database, document["name"])
            document = {k: kept[k] for k in ("runs", "washer_contact_pct") if k in kept} | document
        say_kept(args, document["name"], *save_study(database, actor_of(args, database), document))


def record_contact(args: Namespace) -> None:
    with open_archive(args.db) as database:
        document = named_study(database, args.name) | {"washer_contact_pct": args.percent}
        say_kept(args, document["name"], *save_study(database, actor_of(args, database), document))


def show_study(args: Namespace) -> None:
    gathered = _from_archive(args, args.name)
    if args.json:
        needs = {table.value: list(map(term, lacking(gathered.study, table))) for table in Table}
        emit(
            {
                "name": gathered.case.name,
                "runs": {step.value: run.id for step, run in gathered.recorded.items()},
                "typed": [step.value for step in Step if step in gathered.typed],
                "missing": [step.value for step in gathered.missing],
                "needs": needs,
            }
        )
        return
    steps = tables.steps_table(gathered)
    rows = [[step.value, *row] for step, row in zip(Step, steps.rows, strict=True)]
    print_table(TextTable(["STEP", *steps.headings], rows, (0, 1, 2)))
    print_list(tables.title_line(gathered), tables.readiness_lines(gathered))
