"""A stand's problem as it is said beside a field, where no file and no key is in sight."""

import re
from collections.abc import Mapping

from app.reports.tables import capital
from app.wording import N_, _, word
from app.wording.phrases import fill
from processing.messages import Message

_PLAIN = {
    "key-missing": N_("Fill this in."),
    "expected-number": N_("Enter a number."),
    "expected-whole-number": N_("Enter a whole number."),
    "expected-text": N_("Fill this in."),
    "expected-date": N_("Enter a date, or pick it from the calendar."),
    "expected-list": N_("Enter numbers, with semicolons between them."),
    "expected-quantity": N_("Enter a number with one of these units: {units}."),
    "expected-choice": N_("Choose one from the list."),
    "range-order": N_("The values must rise."),
    "used-twice": N_("This is already used by {other}."),
    "protocol-mismatch": N_("This model does not speak the protocol of its line."),
}
_ONE_OF = {
    "device": N_("Either choose a device, or tick that it is done by hand."),
    "host": N_("Give one of the three: a port, a USB serial number or an address."),
}
# The field that stands for a whole table or list.
_FIRST_FIELD = {"motor": "motor.input_kw", "switch": "switch.device"}


def field_key(problem: Message) -> str:
    """As the form has it: places in a list count from 0."""
    key = str(problem.values.get("in_key", ""))
    key = re.sub(r"range\[(\d)\]$", lambda found: f"range.{int(found[1]) - 1}", key)
    key = re.sub(r"\[\d+\]$", "", key)
    if problem.code == "keys-one-of":
        return f"{key}.{'device' if 'device' in str(problem.values['keys']) else 'serial_port'}"
    if problem.code == "used-twice" and key.count(".") == 1 and not key.startswith("booster"):
        own = {"buses": "serial_port", "devices": "address", "channels": "signal"}
        return f"{key}.{own.get(key.split('.')[0], 'output')}"
    if problem.code == "used-twice" and key.endswith(("switch", "speed", "valve", "coupling")):
        return f"{key}.output"
    if key.endswith("range"):
        return f"{key}.1"
    start, dot, last = key.rpartition(".")
    return start + dot + _FIRST_FIELD.get(last, last)


def plain_words(problem: Message, titles: Mapping[str, str]) -> str:
    """`titles` gives the words for the keys that a text may name."""
    values = {k: v for k, v in problem.values.items() if not k.startswith("in_")}
    if problem.code == "keys-one-of":
        return _(_ONE_OF[str(values["keys"]).split(",")[0]])
    if "other" in values:
        name = re.sub(r"^(buses|devices|channels)\.", "", str(values["other"]))
        values["other"] = f"“{titles.get(name, name)}”"
    if problem.code in _PLAIN:
        return fill(_(_PLAIN[problem.code]), values)
    text = word(Message(problem.code, values))
    named = re.sub(r"[a-z_]+(\.[a-z_]+)?", lambda f: _quoted(f[0], titles), text)
    return capital(named)


def _quoted(name: str, titles: Mapping[str, str]) -> str:
    title = titles.get(name) or titles.get(f"procedure.{name}")
    is_key = "_" in name or "." in name or name in ("delay", "averaging")
    return f"“{title}”" if title and is_key else name
