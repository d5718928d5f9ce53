"""`runs` and `report`."""

from argparse import Namespace
from dataclasses import asdict, replace
from typing import Any

from app.acceptance.report import decisions, exports, journal, journal_file
from app.acceptance.report.journal_json import runs_json
from app.acceptance.report.protocol import load_protocol, review_text
from app.acceptance.stored import reviews
from app.acceptance.stored.namesakes import namesakes_by_run
from app.acceptance.stored.quality import quality_report
from app.acceptance.stored.runs import ACCEPTANCE
from app.acceptance.stored.verifying import Problem, Verified, verify
from app.archive.location import check_exists, open_archive
from app.cli.exits import Exit
from app.cli.inputs import actor_of, guard_own_files, rules_of
from app.cli.printing import print_list, print_protocol, print_table, report, say_saved
from app.cli.streams import emit, say, tell
from app.reports import samples
from app.reports.result_json import message_json, summary_json
from app.reports.tables import TextTable
from app.wording import UserError, _, word
from app.wording.quantities import day_start
from db import log
from db.integrity import is_broken, reason_of
from db.records import Action
from db.runs import load_run, load_samples
from db.search import Filter, actions_by_run, find_runs
from db.standing import standing
from processing.messages import PumpbenchError, message


def _filter(args: Namespace) -> Filter:
    names = ("customer", "order", "well", "number")
    texts: dict[str, Any] = {name: getattr(args, name, None) or "" for name in names}
    return Filter(
        serial=args.serial or "",
        stage_type=args.type,
        operator=args.operator,
        stand=args.stand,
        verdict=getattr(args, "verdict", None),
        since=args.since and day_start(args.since),
        before=args.until and day_start(args.until, days_later=1),
        **texts,
        review=getattr(args, "review", None),
    )


def list_all(args: Namespace) -> None:
    output, sort = getattr(args, "output", None), getattr(args, "sort", None) or "date"
    # Programs read every run from the JSON, each with the one that continued it.
    whole_tests = not getattr(args, "all", False) and bool(output or not args.json)
    descending = (sort == "date") != getattr(args, "reverse", False)
    with open_archive(args.db) as database:
        if output:
            check_exists(database)
        elif not database.exists:
            tell(word(message("database-missing", in_file=database.name)))
        wanted = replace(_filter(args), whole_tests=whole_tests)
        runs = find_runs(database, wanted, args.limit, sort=sort, descending=descending)
        actions = actions_by_run(database, runs)
        namesakes = namesakes_by_run(database, runs, actions)
    if output:
        journal_file.save_journal(runs, actions, output, namesakes)
        tell(_("Saved {path}").format(path=output)) if args.json else say_saved(args, output)
    if args.json:
        emit(runs_json(runs, actions, namesakes))
    elif not output:
        print_table(_without_empty_columns(journal.runs_table(runs, actions, namesakes)))


def _without_empty_columns(table: TextTable) -> TextTable:
    used = [n for n in range(len(table.headings)) if n < 8 or any(row[n] for row in table.rows)]
    rows = [[row[n] for n in used] for row in table.rows]
    return TextTable([table.headings[n] for n in used], rows, table.text_columns)


def show(args: Namespace) -> None:
    with open_archive(args.db) as database:
        run = load_run(database, args.id)
        if run.header.kind != ACCEPTANCE:
            if args.json:
                emit(summary_json(run.summary))
            else:
                print_table(journal.runs_table([run.summary], {run.summary.uuid: []}))
            return
        protocol = load_protocol(database, args.id, args.revision)
    if args.json:
        emit(exports.protocol_json(protocol) | {"log": [_action_json(a) for a in run.actions]})
        return
    print_protocol(protocol)


def _verified(args: Namespace) -> Verified:
    try:
        with open_archive(args.db) as database:
            if not (database.path and database.path.exists()):
                check_exists(database)
            return verify(database)
    except PumpbenchError as error:
        if not is_broken(error):
            raise
        said = message("file-damaged", reason=reason_of(error))
        return Verified(0, [Problem(None, None, said)], None)


def verify_all(args: Namespace) -> Exit:
    verified = _verified(args)
    problems = verified.problems
    if args.json:
        damaged = [{"id": p.run_id, "uuid": p.uuid, **message_json(p.message)} for p in problems]
        emit(
            {"ok": not problems, "runs": verified.runs, "damaged": damaged, "chain": verified.chain}
        )
    else:
        for problem in problems:
            say(word(problem.message))
        say(journal.verified_line(verified))
    return Exit.FAIL if problems else Exit.DONE


def reevaluate(args: Namespace) -> Exit:
    rules = rules_of(args)
    with open_archive(args.db) as database:
        guard_own_files(args, database)
        record = reviews.reevaluate(database, actor_of(args, database), args.id, rules)
        cautions = load_protocol(database, args.id).cautions
    code = report(args, record)
    for line in cautions:
        tell(line)
    return code


def approve(args: Namespace) -> None:
    _review(args, approve=True)


def reject(args: Namespace) -> None:
    _review(args, approve=False)


def _review(args: Namespace, *, approve: bool) -> None:
    with open_archive(args.db) as database:
        actor, run = actor_of(args, database), load_run(database, args.id)
        now = standing(run.summary.verdict, run.actions)
        lines = [decisions.entry_text(action) for action in now.unsettled]
        own = reviews.APPROVED if approve else reviews.REJECTED
        differs = any(action.action != own for action in now.unsettled)
        if (now.is_disputed or differs) and not getattr(args, "settle", False):
            problem = _(
                "run {id} has a conflict; to decide it, add --settle. It is with: {entries}"
            )
            raise UserError(problem, id=args.id, entries=" ".join(lines))
        reviews.review(
            database,
            actor,
            args.id,
            args.comment,
            approve=approve,
            seen=now.revision,
            settles=now.unsettled,
        )
        protocol = load_protocol(database, args.id)
    review = protocol.review
    for said in protocol.namesakes:
        tell(word(said))
    if args.json:
        emit(review and _action_json(review))
    else:
        say(review_text(review))
        print_list(_("This decision answers:"), lines)


def show_log(args: Namespace) -> None:
    with open_archive(args.db) as database, database.reading() as connection:
        actions = log.latest_actions(connection, args.limit)
    if args.json:
        emit([_action_json(action) for action in actions])
    else:
        print_table(journal.log_table(actions))


def _action_json(action: Action) -> dict[str, Any]:
    details = {key: value for key, value in action.details.items() if not isinstance(value, dict)}
    return asdict(action) | {
        "time": action.time.isoformat(),
        "details": details,
        "origin": action.origin,
    }


def stats(args: Namespace) -> None:
    wanted = replace(_filter(args), simulated=None if args.simulated else False)
    with open_archive(args.db) as database:
        quality = quality_report(database, wanted)
    if args.plot:
        from app.reports.figures import save_charts

        save_charts(journal.control_charts(quality), args.type, args.plot)
    if not args.json:
        print_table(journal.deviations_table(quality))
        say("\n" + journal.yield_line(quality))
        return
    share = quality.share_passed
    emit(
        journal.yield_counts(quality)
        | {
            "yield_pct": None if share is None else 100 * share,
            "runs": [
                {
                    "id": run.id,
                    "serial": run.serial,
                    "out_of_control": quality.out_of_control(values),
                }
                | {f"{quantity}_deviation_pct": 100 * value for quantity, value in values.items()}
                for run, values in quality.deviations
            ],
            "limits_pct": {
                quantity: limits and {name: 100 * value for name, value in vars(limits).items()}
                for quantity, limits in quality.limits.items()
            },
        }
    )


def save_protocol(args: Namespace) -> None:
    with open_archive(args.db) as database:
        exports.save_protocol(load_protocol(database, args.id, args.revision), args.output)
    say_saved(args, args.output)


def save_protocols(args: Namespace) -> None:
    with open_archive(args.db) as database:
        paths = list(
            journal_file.save_protocols(database, args.ids, args.output, f".{args.format}")
        )
    if args.json:
        emit({"files": list(map(str, paths))})
    else:
        for path in paths:
            say_saved(args, path)


def save_samples(args: Namespace) -> None:
    with open_archive(args.db) as database:
        samples.save_samples(
            load_run(database, args.id), load_samples(database, args.id), args.output
        )
    say_saved(args, args.output)
