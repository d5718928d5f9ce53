"""Checking the contents of users' TOML files, with every mistake named by its key."""

import difflib
import math
import re
from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from processing.messages import PumpbenchError
from processing.units import Kind, find_unit, symbols


class Document(BaseModel):
    """A misspelt key is an error: ignoring it could drop a limit."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


D = TypeVar("D", bound=Document)

_QUANTITY = re.compile(r"\s*([-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?)\s*([^\d\s.,].*|1/.*)")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def parse_quantity(kind: Kind, text: object) -> float:
    """A number with its unit, in SI.

    >>> parse_quantity(Kind.PRESSURE, "1,5 bar")
    150000.0
    """
    if kind is Kind.COUNT:
        if type(text) is not int:
            raise PumpbenchError("expected-whole-number")
        return text
    match = _QUANTITY.fullmatch(text.replace("−", "-")) if isinstance(text, str) else None
    unit = find_unit(match[2], kind) if match else None
    if match and unit and not _THOUSANDS.fullmatch(match[1]):
        value = unit.to_si(float(match[1].replace(",", ".")))
        if math.isfinite(value):
            return value
    raise PumpbenchError("expected-quantity", text=str(text), units=symbols(kind))


def _with_unit(kind: Kind) -> BeforeValidator:
    return BeforeValidator(partial(parse_quantity, kind))


# Strict, so that `true` is not taken for 1.
Number = Annotated[float, Field(strict=True)]
Positive = Annotated[float, Field(strict=True, gt=0)]
Whole = Annotated[int, Field(strict=True)]
Flag = Annotated[bool, Field(strict=True)]
Name = Annotated[str, Field(min_length=1)]
Share = Annotated[float, _with_unit(Kind.RATIO)]
Length = Annotated[float, _with_unit(Kind.LENGTH)]
Pressure = Annotated[float, _with_unit(Kind.PRESSURE)]
Temperature = Annotated[float, _with_unit(Kind.TEMPERATURE)]
PositiveShare = Annotated[float, Field(gt=0), _with_unit(Kind.RATIO)]
Bore = Annotated[float, Field(gt=0), _with_unit(Kind.LENGTH)]
Flow = Annotated[float, Field(gt=0), _with_unit(Kind.FLOW)]
Speed = Annotated[float, Field(gt=0), _with_unit(Kind.SPEED)]
Torque = Annotated[float, Field(gt=0), _with_unit(Kind.TORQUE)]
Velocity = Annotated[float, Field(gt=0), _with_unit(Kind.VELOCITY)]
Duration = Annotated[float, Field(gt=0), _with_unit(Kind.TIME)]
Wait = Annotated[float, Field(ge=0), _with_unit(Kind.TIME)]
Concentration = Annotated[float, Field(ge=0), _with_unit(Kind.DENSITY)]


def validate(model: type[D], data: object, prefix: str = "") -> D:
    try:
        return model.model_validate(data)
    except ValidationError as failure:
        # A misspelt key is also a missing one; the misspelling is the useful half.
        detail = min(failure.errors(), key=lambda d: d["type"] != "extra_forbidden")
        error = _explain(detail, model)
        inner = str(error.message.values.get("in_key", ""))
        if key := ".".join(filter(None, (prefix, _key(detail["loc"]), inner))):
            error.message.values["in_key"] = key
        raise error from None


def _key(location: tuple[int | str, ...]) -> str:
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in location)
    return "".join(parts).removeprefix(".").removesuffix(".[key]")


def _explain(detail: ErrorDetails, model: type[Document]) -> PumpbenchError:
    kind = detail["type"]
    context: Mapping[str, Any] = detail.get("ctx", {})
    if isinstance(cause := context.get("error"), PumpbenchError):
        return cause
    if kind == "extra_forbidden":
        close = difflib.get_close_matches(str(detail["loc"][-1]), _all_keys(model), n=1)
        if close and close[0] != detail["loc"][-1]:
            return PumpbenchError("key-misspelt", known=close[0])
        return PumpbenchError("key-unknown")
    if kind in {"literal_error", "enum"}:
        choices = str(context["expected"]).replace(" or ", ", ")
        return PumpbenchError("expected-choice", text=str(detail["input"]), choices=choices)
    for bound, sign in (("gt", ">"), ("ge", "≥"), ("lt", "<"), ("le", "≤")):
        if bound in context:
            return PumpbenchError("expected-bound", bound=f"{sign} {context[bound]:g}")
    return _wrong_type(kind)


def _wrong_type(kind: str) -> PumpbenchError:
    errors = {
        "missing": PumpbenchError("key-missing"),
        "float": PumpbenchError("expected-number"),
        "finite": PumpbenchError("expected-number"),
        "int": PumpbenchError("expected-whole-number"),
        "bool": PumpbenchError("expected-flag"),
        "string": PumpbenchError("expected-text"),
        "date": PumpbenchError("expected-date"),
        "list": PumpbenchError("expected-list"),
        "tuple": PumpbenchError("expected-list"),
        "too": PumpbenchError("expected-length"),
        "dict": PumpbenchError("expected-table"),
        "model": PumpbenchError("expected-table"),
    }
    return errors.get(kind.split("_")[0], PumpbenchError("value-invalid"))


def _all_keys(model: type[Document]) -> set[str]:
    schema = model.model_json_schema()
    parts = (schema, *schema.get("$defs", {}).values())
    return {key for part in parts for key in part.get("properties", ())}
