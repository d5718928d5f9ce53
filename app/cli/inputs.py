"""Options that several commands share, turned into values."""

import getpass
import os
import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from app.acceptance.job import Job, checked_details
from app.archive.location import open_archive, system_user
from app.cli.streams import tell
from app.files.rules import DEFAULT_RULES, rules_document, rules_from_document, shipped_rules
from app.files.stages import EXAMPLE_STAGE
from app.files.typed_checks import typed_values
from app.wording import UserError, _, word
from processing.acceptance import RuleSet
from processing.stage import StageType
from processing.units import MG_L

if TYPE_CHECKING:
    from app.archive.access import Actor
    from app.files.stands import StandFile
    from db.database import Database

# The archive is imported and opened only when a name needs it: a table's verdict does not.


def is_file(name: str | None) -> bool:
    try:
        return name is not None and Path(name).is_file()
    except (OSError, ValueError):
        return False


def stage_of(args: Namespace) -> StageType:
    if args.type is None or is_file(args.type):
        from app.files.catalogues import only_stage

        return only_stage(Path(args.type or EXAMPLE_STAGE))
    from app.archive.shelves import named_stage

    with open_archive(args.db) as database:
        return named_stage(database, args.type)


def rules_document_of(args: Namespace, name: str) -> dict[str, Any]:
    if name.lower() in shipped_rules() or is_file(name):
        return rules_document(name)
    from app.archive.shelves import named_rules

    with open_archive(args.db) as database:
        return named_rules(database, name)


def rules_of(args: Namespace) -> RuleSet:
    return rules_from_document(rules_document_of(args, args.rules or DEFAULT_RULES))


def stand_of(args: Namespace) -> "StandFile":
    from app.archive.shelves import named_stand
    from app.files.stands import read_stand

    if not is_file(args.stand):
        with open_archive(args.db) as database:
            if stand := named_stand(database, args.stand):
                return stand
    return read_stand(Path(args.stand))


def operator_of(args: Namespace) -> str:
    return getattr(args, "operator", None) or args.user or system_user()


def ask_password(variable: str, prompt: str) -> str:
    """Never from the command line, where other users of the PC could read it."""
    if (password := os.environ.get(variable)) is not None:
        return password
    if not (sys.stdin and sys.stdin.isatty()):
        raise UserError(_("a password is needed: set {variable}"), variable=variable)
    return getpass.getpass(prompt)


def actor_of(args: Namespace, database: "Database") -> "Actor":
    from app.archive.access import Actor
    from db.accounts import list_accounts, log_in

    if args.user and list_accounts(database):
        # Asked for once, however many guards the command passes.
        if getattr(args, "account", None) is None:
            password = ask_password("PUMPBENCH_PASSWORD", _("Password: "))
            args.account = log_in(database, args.user, password)
        return Actor.of(args.account)
    return Actor(operator_of(args))


def guard_own_files(args: Namespace, database: "Database") -> None:
    """To store a verdict under a type, rules or a stand from a file is to change them."""
    from app.archive.access import engineer

    files = [name for name in ("type", "rules", "stand") if is_file(getattr(args, name, None))]
    if files:
        engineer(database, actor_of(args, database))
    if "stand" in files:
        _guard_stand_name(args, database)


def _guard_stand_name(args: Namespace, database: "Database") -> None:
    from app.archive.shelves import namesake
    from db.accounts import list_accounts

    if name := namesake(database, stand_of(args)):
        problem = UserError(
            _(
                'differs from the archive\'s stand "{name}", whose name it bears; '
                'give it another name, or use "pumpbench stand import"'
            ),
            name=name,
            in_file=args.stand,
        )
        if list_accounts(database):
            raise problem
        tell(word(problem.message))


def described(args: Namespace, job: Job) -> Job:
    """The job with what the options say of the section and the water."""
    details = checked_details(dict(args.detail))
    oil = None if args.oil is None else MG_L.to_si(args.oil)
    named = replace(
        job, serial=args.serial or "", operator=operator_of(args), login=args.user or ""
    )
    named = replace(named, details=details, solids=args.solids, oil=oil)
    return replace(named, typed=typed_of(args, named))


def typed_of(args: Namespace, job: Job) -> dict[str, bool | float]:
    pairs = getattr(args, "check", [])
    texts = dict(pairs)
    for name, text in pairs:
        if texts[name] != text:
            raise UserError(_('--check gives "{name}" two values'), name=name)
    return typed_values(job.section_rules.typed_checks, texts)
