"""The Russian "атм", which often stands for kgf/cm² and is 3.3 % more."""

import re
from dataclasses import replace

from app.files.columns import Heading
from app.files.doubts import Inquiry
from processing.messages import message
from processing.units import ATM, KGF_CM2, Unit


def meant_unit(heading: Heading, inquiry: Inquiry) -> Unit | None:
    unit = heading.unit
    text = heading.unit_text.lower()
    is_bare = "атм" in text and not re.search("физ|тех", text)
    if unit is None or not is_bare or "named-unit" in heading.marks:
        return unit
    choices = {ATM.symbol: "answer-atm", KGF_CM2.symbol: "answer-kgf"}
    if inquiry.weigh("atm", message("doubt-atm"), choices, slight=True) == ATM.symbol:
        return unit
    symbol = unit.symbol.replace(ATM.symbol, KGF_CM2.symbol)
    return replace(unit, symbol=symbol, scale=unit.scale * KGF_CM2.scale / ATM.scale)
