"""Balance tests of a stage by both methods of Ageev, Druzhinin and Grigoryan."""

from processing.balance.analysis import Balance, Table, analyse, lacking
from processing.balance.estimates import Estimate
from processing.balance.rows import Flag, Row
from processing.balance.study import Point, Rim, Step, Study

__all__ = [
    "Balance",
    "Estimate",
    "Flag",
    "Point",
    "Rim",
    "Row",
    "Step",
    "Study",
    "Table",
    "analyse",
    "lacking",
]
