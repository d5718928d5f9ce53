"""Language, units, accounts and copies of the archive."""

from app.wording import N_

ORDER = 90
TITLE = N_("Settings")
