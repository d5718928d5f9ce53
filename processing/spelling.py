"""Comparing names and units however they were typed."""

import re
import unicodedata

_LOOK_ALIKES = str.maketrans("авеёкмнорстух", "abeekmhopctyx")
_PUNCTUATION = re.compile(r"[\W_]+")


def fold(text: str) -> str:
    """Lower case, with Cyrillic letters replaced by the Latin ones they look like.

    >>> fold("Рвх") == fold("PBX")
    True
    """
    plain = unicodedata.normalize("NFKC", text.replace("º", "°")).casefold()
    return plain.translate(_LOOK_ALIKES)


def words(text: str) -> list[str]:
    """
    >>> words("Inlet_Pressure P1")
    ['inlet', 'pressure', 'p1']
    """
    return [word for word in _PUNCTUATION.split(fold(text)) if word]


def squash(text: str) -> str:
    """The folded letters and digits alone.

    >>> squash("N·m") == squash("n*m") == "nm"
    True
    """
    return "".join(words(text.replace("%", "pct")))
