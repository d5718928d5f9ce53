"""Evaluating a table of readings."""

from app.wording import N_

ORDER = 30
TITLE = N_("Table of readings")
