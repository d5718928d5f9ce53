"""Which of a sheet's tests each fact belongs to."""

from bisect import bisect_right

from app.files.columns import Column
from app.files.sheets.facts import Fact
from app.files.sheets.sections import Section


def _row(fact: Fact) -> int:
    return fact.cells[0][0]


def _quantities(facts: list[Fact]) -> set[Column]:
    return {fact.heading.column for fact in facts}


def _doubted(fact: Fact) -> Fact:
    return fact.taken_as(fact.heading.column) if fact.numbers else fact


def share_facts(tests: list[Section], facts: list[Fact]) -> None:
    """What stands above the first test and below the last shows where the sheet puts its facts."""
    starts, end = [test.span[0] for test in tests], max(test.span[1] for test in tests)
    above = [fact for fact in facts if _row(fact) < starts[0]]
    below = [fact for fact in facts if _row(fact) > end]
    heads, feet = _quantities(above), _quantities(below)
    gaps: dict[int, list[Fact]] = {}
    for fact in (fact for fact in facts if starts[0] <= _row(fact) <= end):
        index = bisect_right(starts, _row(fact)) - 1
        is_between = _row(fact) > tests[index].span[1] and index + 1 < len(tests)
        (gaps.setdefault(index, []) if is_between else tests[index].facts).append(fact)
    for index, own in gaps.items():
        _share_gap(own, tests[index], tests[index + 1], heads - feet, feet - heads)
    restated = {quantity for test in tests for quantity in _quantities(test.facts)}
    # From this row on, the top of the sheet speaks of the first test alone.
    first_own = min((_row(f) for f in above if f.heading.column in restated), default=starts[0])
    for test in tests:
        its_own = _quantities(test.facts)
        inherited = [
            fact if _row(fact) < first_own else _doubted(fact)
            for fact in above
            if fact.heading.column not in its_own | (restated & {Column.SERIAL})
        ]
        shared = [_doubted(fact) for fact in below if fact.heading.column not in restated]
        test.facts[:0] = above if test is tests[0] else inherited
        test.facts += below if test is tests[-1] else shared


def share_mentions(tests: list[Section], mentions: list[Fact]) -> None:
    """Those at the top and at the foot go to every test, and one between two tests to both."""
    starts, end = [test.span[0] for test in tests], max(test.span[1] for test in tests)
    for fact in mentions:
        index = bisect_right(starts, _row(fact)) - 1
        is_between = index >= 0 and _row(fact) > tests[index].span[1]
        is_for_all = index < 0 or _row(fact) > end
        for test in tests if is_for_all else tests[index : index + 1 + is_between]:
            test.facts.append(fact)


def _share_gap(
    facts: list[Fact], upper: Section, lower: Section, heads: set[Column], feet: set[Column]
) -> None:
    start = min((_row(fact) for fact in facts if fact.heading.column in heads), default=None)
    for fact in facts:
        if fact.heading.column in feet:
            upper.facts.append(fact)
        elif start is not None:
            (upper if _row(fact) < start else lower).facts.append(fact)
        else:
            lower.facts.append(_doubted(fact))
            upper.facts += [_doubted(fact)] if fact.heading.column is Column.VIBRATION else []
