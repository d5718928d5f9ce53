"""Whether a name could be taken for another by someone who reads it."""

import unicodedata

from processing.spelling import squash

_ALIKE = str.maketrans("0il", "o11")


def could_pass_for(name: str, official: str) -> bool:
    """Case, punctuation and invisible signs aside. Any foreign letter may stand for a Latin one.

    >>> could_pass_for("ехрert‑соunсіl", "expert-council"), could_pass_for("IS0 2B", "iso-2b")
    (True, True)
    >>> could_pass_for("iso-2c", "iso-2b"), could_pass_for("правила цеха 12", "expert-council")
    (False, False)
    """
    own, other = _bare(name), _bare(official)
    if len(own) != len(other):
        return False
    differing = [letter for letter, theirs in zip(own, other, strict=True) if letter != theirs]
    return 2 * len(differing) < len(own) and not any(map(str.isascii, differing))


def _bare(text: str) -> str:
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return squash("".join(letters)).translate(_ALIKE)
