"""All text that users read goes through here, in English or Russian."""

from app.wording.language import LANGUAGES, N_, _, language, set_language
from app.wording.phrases import UserError, term, word

__all__ = ["LANGUAGES", "N_", "UserError", "_", "language", "set_language", "term", "word"]
