"""Managing accounts: an engineer's job, though anyone may change their own password."""

from app.archive.access import Actor, engineer, require
from db import accounts
from db.accounts import Account
from db.database import Database


def set_account(database: Database, actor: Actor, account: Account, password: str) -> None:
    own = account == actor.account
    author = require(database, actor, account.role) if own else engineer(database, actor)
    accounts.set_account(database, account, password, author)


def remove_account(database: Database, actor: Actor, name: str) -> None:
    accounts.remove_account(database, name, engineer(database, actor))
