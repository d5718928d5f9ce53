"""Who may do what. With no accounts, anyone may do anything; stopping is never restricted."""

from dataclasses import dataclass

from db.accounts import Account, AccountRole, list_accounts
from db.database import Database
from processing.messages import PumpbenchError


@dataclass(frozen=True)
class Actor:
    name: str
    # Set once a password has been checked.
    account: Account | None = None

    @classmethod
    def of(cls, account: Account) -> "Actor":
        return cls(account.name, account)


def may(database: Database, actor: Actor, *roles: AccountRole) -> bool:
    accounts = list_accounts(database)
    # The account is looked up again: it may have been removed or demoted since the login.
    return not accounts or any(a == actor.account and a.role in roles for a in accounts)


def require(database: Database, actor: Actor, *roles: AccountRole) -> str:
    """The name to log the action under."""
    if not may(database, actor, *roles):
        raise PumpbenchError("role-needed", role=f"account-{roles[0]}")
    return actor.name


def engineer(database: Database, actor: Actor) -> str:
    return require(database, actor, AccountRole.ENGINEER)
