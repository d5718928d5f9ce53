"""What is not sure about a table, and when that is worth a question.

A reader that meets two plausible readings takes the likelier one and records a `Doubt`. `settle`
then reads the table in the other ways too. If the outcome changes, the user is asked.
"""

import math
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from app.wording import UserError, _, term
from processing.messages import Message, PumpbenchError, Value, message

T = TypeVar("T")
Answers = Mapping[str, str]
# Each other reading is tried alone, and then together with others until this many were tried.
_MOST_TRIALS = 64
_MOST_CHOICES_NAMED = 12
# Of the largest figure of its kind.
_SAME_FIGURE = 0.005


@dataclass(frozen=True)
class Doubt:
    # As `--answer KEY=CHOICE` takes it.
    key: str
    question: Message
    # Each choice with the key of its term, or its own words. The first is the likeliest.
    choices: Mapping[str, str]
    # Too small to hold up a reduction, though a verdict may hang on it.
    slight: bool = False

    def option(self, choice: str) -> str:
        return f"--test {choice}" if self.key == "test" else f"--answer {self.key}={choice}"

    @property
    def notice(self) -> Message:
        choice, label = next(iter(self.choices.items()))
        values = {k: v for k, v in self.question.values.items() if k != "in_file"}
        taken = {"doubt": self.question.code, "choice": label, "option": self.option(choice)}
        return Message("doubt-passed", values | taken)


class Question(PumpbenchError):  # noqa: N818
    """A refusal that one of the doubt's choices lifts."""

    def __init__(self, doubt: Doubt) -> None:
        named = list(doubt.choices.items())[:_MOST_CHOICES_NAMED]
        options = "; ".join(f"{doubt.option(choice)} ({term(label)})" for choice, label in named)
        options += "; …" * (len(doubt.choices) > len(named))
        values: dict[str, Value] = {"doubt": doubt.question.code, "options": options}
        super().__init__("question", **doubt.question.values, **values)
        self.doubt = doubt


@dataclass
class Inquiry:
    """One reading of a table: the answers that it goes by, and the doubts that it meets."""

    answers: Answers = field(default_factory=dict)
    place: Mapping[str, str] = field(default_factory=dict)
    doubts: list[Doubt] = field(default_factory=list)
    notices: list[Message] = field(default_factory=list)

    def weigh(
        self, key: str, question: Message, choices: Mapping[str, str], *, slight: bool = False
    ) -> str:
        """The answer, or for now the first choice."""
        if key in self.answers:
            return self._answer(key, question, choices)
        if all(doubt.key != key for doubt in self.doubts[-_MOST_TRIALS:]):
            self.doubts.append(Doubt(key, self._placed(question), choices, slight))
        return next(iter(choices))

    def ask(self, key: str, question: Message, choices: Mapping[str, str]) -> str:
        """For what is never guessed."""
        if key not in self.answers:
            raise Question(Doubt(key, self._placed(question), choices))
        return self._answer(key, question, choices)

    def _placed(self, question: Message) -> Message:
        return Message(question.code, {**self.place, **question.values})

    def _answer(self, key: str, question: Message, choices: Mapping[str, str]) -> str:
        choice = self.answers[key]
        if choice not in choices:
            problem = _('"{text}" does not answer "{key}"; the choices are {choices}')
            known = ", ".join(list(choices)[:_MOST_CHOICES_NAMED])
            raise UserError(problem, text=choice, key=key, choices=known, **self.place)
        said = message("doubt-answered", doubt=question.code, choice=choices[choice])
        notice = Message(said.code, question.values | said.values)
        self.notices += [] if notice in self.notices else [notice]
        return choice


def settle(
    read: Callable[[Answers], tuple[T, Sequence[Doubt]]],
    alike: Callable[[T, T], bool],
    *,
    slight: bool,
) -> tuple[T, list[Message]]:
    """The likeliest reading with a notice for each doubt, or a `Question` if a doubt matters.

    `slight` says whether slight doubts may be asked about too.
    """
    likeliest, doubts = read({})

    def departures(
        answers: Answers, met: Sequence[Doubt], first: Doubt | None
    ) -> Iterator[tuple[Answers, Doubt]]:
        kept = dict(answers)
        for doubt in (own for own in met if slight or not own.slight):
            usual, *others = doubt.choices
            yield from ((kept | {doubt.key: other}, first or doubt) for other in others)
            kept[doubt.key] = usual

    trials = deque(departures({}, doubts, None))
    if len(trials) > _MOST_TRIALS:
        raise Question(trials[0][1])
    for _count in range(_MOST_TRIALS):
        if not trials:
            break
        answers, doubt = trials.popleft()
        try:
            other, met = read(answers)
            is_alike = alike(likeliest, other)
        except Question:
            raise Question(doubt) from None
        except PumpbenchError:
            # A reading that gives impossible values is not a plausible one.
            continue
        if not is_alike:
            raise Question(doubt)
        trials.extend(departures(answers, met, doubt))
    return likeliest, [doubt.notice for doubt in doubts]


def same_figures(ours: Sequence[Sequence[float]], theirs: Sequence[Sequence[float]]) -> bool:
    """Column by column.

    >>> same_figures([[0, 100]], [[0.2, 100.3]]), same_figures([[0, 100]], [[0, 101]])
    (True, False)
    """
    if list(map(len, ours)) != list(map(len, theirs)):
        return False
    for one, other in zip(ours, theirs, strict=True):
        margin = _SAME_FIGURE * max(map(abs, one), default=0.0)
        if not all(math.isclose(a, b, abs_tol=margin) for a, b in zip(one, other, strict=True)):
            return False
    return True
