"""Frozen values as JSON, and back. Their field names are the stored format: only ever add."""

from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from db.records import Json
from processing.messages import PumpbenchError

T = TypeVar("T")


@cache
def _adapter(kind: type[Any]) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def dump(value: object) -> Json:
    document: Json = _adapter(type(value)).dump_python(value, mode="json")  # type: ignore[arg-type]
    return document


def load(kind: type[T], document: object) -> T:
    try:
        value: T = _adapter(kind).validate_python(document)  # type: ignore[arg-type]
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        raise PumpbenchError("run-damaged", reason=f"{place}: {first['msg']}") from None
    return value
