"""`accounts`."""

import os
from argparse import Namespace

from app.archive import accounts
from app.archive.location import open_archive
from app.cli.inputs import actor_of, ask_password
from app.cli.printing import print_table
from app.cli.streams import emit
from app.reports.archive_tables import accounts_table
from app.wording import UserError, _
from db.accounts import Account, AccountRole, list_accounts

_NEW_PASSWORD = "PUMPBENCH_NEW_PASSWORD"


def list_all(args: Namespace) -> None:
    with open_archive(args.db) as database:
        known = list_accounts(database)
    if args.json:
        emit([vars(account) for account in known])
    else:
        print_table(accounts_table(known))


def set_account(args: Namespace) -> None:
    with open_archive(args.db) as database:
        actor = actor_of(args, database)
        password = ask_password(_NEW_PASSWORD, _("New password: "))
        if _NEW_PASSWORD not in os.environ and password != ask_password(
            _NEW_PASSWORD, _("Again: ")
        ):
            raise UserError(_("the two passwords differ"))
        accounts.set_account(database, actor, Account(args.name, AccountRole(args.role)), password)
    list_all(args)


def remove(args: Namespace) -> None:
    with open_archive(args.db) as database:
        accounts.remove_account(database, actor_of(args, database), args.name)
    list_all(args)
