"""`batch`."""

from argparse import Namespace
from functools import partial

from app.acceptance import batch as batches
from app.archive.location import open_archive
from app.archive.shelves import stage_documents
from app.cli.exits import Exit
from app.cli.inputs import guard_own_files
from app.cli.judging import TableJudge
from app.cli.printing import print_table
from app.cli.streams import emit, progress, say
from app.cli.tables import conditions_of, judged_as, reading_options
from app.wording import UserError, _

# The first that applies.
_EXITS = {
    "question": Exit.BAD_INPUT,
    "refused": Exit.BAD_INPUT,
    "FAIL": Exit.FAIL,
    "INVALID": Exit.INVALID,
}


def batch(args: Namespace) -> Exit:
    if args.check:
        raise UserError(_("--check is for one section, so it cannot be given for many tests"))
    judge = TableJudge(args, conditions_of(args, args.stages or 1))
    with open_archive(args.db) as database:
        if args.save:
            guard_own_files(args, database)
        order = batches.Order(
            judge.job,
            reading_options(args),
            has_stages=args.stages is not None,
            has_type=args.type is not None,
            catalogue=stage_documents(database),
            judge=partial(judged_as, judge),
        )
        found = batches.evaluate_all(args.paths, order, progress)
        entries = [batches.keep(database, entry) if args.save else entry for entry in found]
    if args.json:
        emit(batches.batch_json(entries))
    else:
        print_table(batches.batch_table(entries))
        say(f"\n{batches.summary_line(entries)}")
    outcomes = {entry.outcome for entry in entries}
    if args.save and any(entry.run_id is None for entry in entries):
        return Exit.BAD_INPUT
    return next((code for outcome, code in _EXITS.items() if outcome in outcomes), Exit.DONE)
