"""`runs` and `report`."""

from argparse import Namespace
from dataclasses import asdict, replace
from typing import Any

from app.acceptance.report import exports, journal
from app.acceptance.report.journal_json import runs_json
from app.acceptance.report.protocol import integrity_warning, load_protocol, review_text
from app.acceptance.stored import reviews
from app.acceptance.stored.quality import quality_report
from app.acceptance.stored.runs import ACCEPTANCE
from app.acceptance.stored.verifying import verify
from app.archive.location import open_archive
from app.cli.exits import Exit
from app.cli.inputs import actor_of, guard_own_files, rules_of
from app.cli.printing import print_list, print_record, print_table, report, say_saved
from app.cli.streams import emit, say
from app.reports import samples
from app.reports.result_json import message_json, summary_json
from app.wording import _, word
from app.wording.quantities import day_start
from db import log
from db.records import Action
from db.runs import load_run, load_samples
from db.search import Filter, actions_by_run, find_runs


def _filter(args: Namespace) -> Filter:
    return Filter(
        serial=args.serial or "",
        stage_type=args.type,
        operator=args.operator,
        stand=args.stand,
        verdict=getattr(args, "verdict", None),
        since=args.since and day_start(args.since),
        before=args.until and day_start(args.until, days_later=1),
    )


def list_all(args: Namespace) -> None:
    with open_archive(args.db) as database:
        runs = find_runs(database, _filter(args), args.limit)
        actions = actions_by_run(database, runs)
    if not args.json:
        print_table(journal.runs_table(runs, actions))
        return
    emit(runs_json(runs, actions))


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
    print_record(protocol.record)
    revision = _("Revision {number}.").format(number=protocol.revision)
    print_list(revision, [review_text(protocol.review), *integrity_warning(protocol)])


def verify_all(args: Namespace) -> Exit:
    with open_archive(args.db) as database:
        verified = verify(database)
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
        return report(args, reviews.reevaluate(database, actor_of(args, database), args.id, rules))


def approve(args: Namespace) -> None:
    _review(args, approve=True)


def reject(args: Namespace) -> None:
    _review(args, approve=False)


def _review(args: Namespace, *, approve: bool) -> None:
    with open_archive(args.db) as database:
        reviews.review(database, actor_of(args, database), args.id, args.comment, approve=approve)
        review = load_protocol(database, args.id).review
    if args.json:
        emit(review and _action_json(review))
    else:
        say(review_text(review))


def show_log(args: Namespace) -> None:
    with open_archive(args.db) as database, database.reading() as connection:
        actions = log.latest_actions(connection, args.limit)
    if args.json:
        emit([_action_json(action) for action in actions])
    else:
        print_table(journal.log_table(actions))


def _action_json(action: Action) -> dict[str, Any]:
    details = {key: value for key, value in action.details.items() if not isinstance(value, dict)}
    return asdict(action) | {"time": action.time.isoformat(), "details": details}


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
        {name: getattr(quality, name) for name in ("passed", "failed", "invalid", "unfinished")}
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


def save_samples(args: Namespace) -> None:
    with open_archive(args.db) as database:
        samples.save_samples(
            load_run(database, args.id), load_samples(database, args.id), args.output
        )
    say_saved(args, args.output)
