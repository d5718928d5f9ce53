"""Keeping measured gaps with their conditions while a case is edited."""

from typing import Any

from app.engineering.wear.case import are_complete, conditions_of

_Keys = dict[str, Any]


class ConditionsKeeper:
    """Gaps belong to the conditions that stood when they were entered.

    If those were not complete yet, they are taken once the field that completed them is left.
    """

    def __init__(self) -> None:
        self.load({})

    def load(self, document: _Keys) -> None:
        measured = document.get("measured", {})
        own = conditions_of(document) if _has_gaps(document) else None
        self._kept: _Keys | None = measured.get("conditions", own)
        self._before: _Keys = {}
        self._typed_in: set[str] = set()

    def conditions(self, case: _Keys) -> _Keys | None:
        """Call after each edit. None while the gaps' conditions are still the case's own."""
        now = conditions_of(case)
        if not _has_gaps(case):
            self.load({})
            return None
        edited = _differing(self._before, now) if self._before else set()
        if self._kept is None and not edited <= self._typed_in and are_complete(self._before):
            self._kept = self._before
        self._before, self._typed_in = now, edited or self._typed_in
        return self._kept


def _has_gaps(case: _Keys) -> bool:
    return bool(case.get("measured", {}).keys() & {"hours", "gap_mm"})


def _differing(before: Any, after: Any, key: str = "") -> set[str]:
    """
    >>> _differing({"a": 1, "b": {"c": 2}}, {"a": 1, "b": {"c": 3}})
    {'.b.c'}
    """
    if not (isinstance(before, dict) or isinstance(after, dict)):
        return set() if before == after else {key}
    before, after = before or {}, after or {}
    inner = (_differing(before.get(n), after.get(n), f"{key}.{n}") for n in before | after)
    return set().union(*inner)
