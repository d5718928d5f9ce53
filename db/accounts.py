"""Optional accounts. Passwords are kept as salted scrypt hashes."""

import hashlib
import hmac
import secrets
import unicodedata
from dataclasses import dataclass
from enum import StrEnum

from sqlalchemy import Connection, delete, insert, select

from db import log
from db.database import Database
from db.tables import accounts
from processing.messages import PumpbenchError

SHORTEST_PASSWORD = 6
_COST, _BLOCK, _PARALLEL = 2**15, 8, 3


class AccountRole(StrEnum):
    OPERATOR = "operator"
    ENGINEER = "engineer"
    QA = "qa"


@dataclass(frozen=True)
class Account:
    name: str
    role: AccountRole


def _hash(password: str, salt: bytes, cost: int, block: int, parallel: int) -> str:
    secret = unicodedata.normalize("NFC", password).encode("utf-8", "surrogatepass")
    key = hashlib.scrypt(secret, salt=salt, n=cost, r=block, p=parallel, maxmem=2**28)
    return f"scrypt${cost}${block}${parallel}${salt.hex()}${key.hex()}"


def list_accounts(database: Database) -> list[Account]:
    with database.reading() as connection:
        rows = connection.execute(
            select(accounts.c.name, accounts.c.role).order_by(accounts.c.name)
        )
        return [Account(row.name, AccountRole(row.role)) for row in rows]


def set_account(database: Database, account: Account, password: str, author: str) -> None:
    """Adds the account, or replaces its role and password."""
    if not account.name.strip():
        raise PumpbenchError("account-name")
    if len(password) < SHORTEST_PASSWORD:
        raise PumpbenchError("password-short", least=SHORTEST_PASSWORD)
    hashed = _hash(password, secrets.token_bytes(16), _COST, _BLOCK, _PARALLEL)
    with database.writing() as connection:
        connection.execute(delete(accounts).where(accounts.c.name == account.name))
        connection.execute(insert(accounts), vars(account) | {"password_hash": hashed})
        _keep_an_engineer(connection)
        log.append(connection, author, "account-set", vars(account))


def remove_account(database: Database, name: str, author: str) -> None:
    with database.writing() as connection:
        if not connection.execute(delete(accounts).where(accounts.c.name == name)).rowcount:
            raise PumpbenchError("account-unknown", name=name)
        _keep_an_engineer(connection)
        log.append(connection, author, "account-removed", {"name": name})


def log_in(database: Database, name: str, password: str) -> Account:
    with database.reading() as connection:
        row = connection.execute(select(accounts).where(accounts.c.name == name)).first()
    if row:
        _, cost, block, parallel, salt, _ = row.password_hash.split("$")
        attempt = _hash(password, bytes.fromhex(salt), int(cost), int(block), int(parallel))
        if hmac.compare_digest(attempt, row.password_hash):
            return Account(row.name, AccountRole(row.role))
    raise PumpbenchError("login-failed")


def _keep_an_engineer(connection: Connection) -> None:
    """Without one, nobody could manage the accounts."""
    roles = set(connection.scalars(select(accounts.c.role)))
    if roles and AccountRole.ENGINEER not in roles:
        raise PumpbenchError("engineer-needed")
