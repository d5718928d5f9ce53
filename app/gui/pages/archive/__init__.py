"""Stored runs, and what QA does with them."""

from app.wording import N_

ORDER = 20
TITLE = N_("Archive")
