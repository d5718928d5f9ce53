"""Abrasive wear of an interstage seal."""

from app.wording import N_

ORDER = 60
TITLE = N_("Seal wear")
