"""`rules`."""

from argparse import Namespace

import tomli_w

from app.acceptance.report.tables import rules_title
from app.archive.location import open_archive
from app.archive.shelves import named_rules, rule_names, save_rules
from app.cli.inputs import actor_of, rules_document_of
from app.cli.printing import print_table, say_kept
from app.cli.streams import emit, say
from app.files.rules import rules_document, rules_from_document
from app.reports.tables import TextTable
from app.wording import _


def list_rules(args: Namespace) -> None:
    with open_archive(args.db) as database:
        sets = [rules_from_document(named_rules(database, name)) for name in rule_names(database)]
    if args.json:
        emit([{"name": r.name, "title": r.title, "unconfirmed": r.unconfirmed} for r in sets])
        return
    rows = [[rules.name, rules_title(rules), ", ".join(rules.unconfirmed)] for rules in sets]
    print_table(TextTable([_("Name"), _("Title"), _("Unconfirmed figures")], rows, (0, 1, 2)))


def import_file(args: Namespace) -> None:
    document = rules_document(str(args.file))
    with open_archive(args.db) as database:
        say_kept(args, document["name"], *save_rules(database, actor_of(args, database), document))


def show(args: Namespace) -> None:
    document = rules_document_of(args, args.name)
    if args.json:
        emit(document)
    else:
        say(tomli_w.dumps(document))
