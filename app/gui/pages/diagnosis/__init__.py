"""Diagnosing a pump's wear."""

from app.wording import N_

ORDER = 70
TITLE = N_("Diagnosis")
