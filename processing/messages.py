"""What lower layers say: a code with values. The application puts it into words."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

Value = str | int | float


@dataclass(frozen=True)
class Message:
    """Numbers are in SI. Codes are stored with runs, so a code is never renamed.

    The values `in_file`, `in_sheet`, `in_entry`, `in_line`, `in_cell` and `in_key` name the place.
    """

    code: str
    values: dict[str, Value] = field(default_factory=dict)


def message(code: str, /, **values: Value) -> Message:
    return Message(code, values)


class PumpbenchError(ValueError):
    """A failure that the user can act on, as opposed to a defect in the program."""

    def __init__(self, code: str, /, **values: Value) -> None:
        super().__init__(code, values)
        self.message = Message(code, values)

    def __reduce__(self) -> tuple[object, ...]:
        """So that it can pass from one process to another, whatever a subclass's arguments are."""
        return ValueError.__new__, (type(self), *self.args), {**vars(self), "args": self.args}


@contextmanager
def located(**place: Value) -> Iterator[None]:
    """Adds the place to an error raised inside, unless the error already names it."""
    try:
        yield
    except PumpbenchError as error:
        for name, value in place.items():
            error.message.values.setdefault(name, value)
        raise
