"""The current language, and its gettext catalogues."""

import locale
import os
import sys
from functools import cache
from pathlib import Path

LANGUAGES = ("en", "ru")
_current = "en"


def language() -> str:
    return _current


def set_language(code: str | None) -> None:
    """None stands for the locale's."""
    global _current
    _current = code or system_language()


def system_language() -> str:
    name = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), "")
    if sys.platform == "win32" and not name:
        import ctypes

        name = locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")
    return "ru" if (os.environ.get("LANGUAGE") or name).lower().startswith("ru") else "en"


@cache
def catalogue(code: str) -> dict[str, str]:
    """Read from the .po files themselves, so that there is no compiled copy to go stale."""
    from babel.messages.pofile import read_po

    translations: dict[str, str] = {}
    for path in sorted((Path(__file__).parent / code).glob("*.po")):
        with path.open("rb") as file:
            translations |= {str(m.id): str(m.string) for m in read_po(file) if m.id and m.string}
    return translations


def _(text: str) -> str:
    return text if _current == "en" else catalogue(_current).get(text, text)


def N_(text: str) -> str:
    """Marks a text that is translated later, where it is shown."""
    return text
