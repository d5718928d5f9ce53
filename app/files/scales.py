"""What a heading says of its numbers beside the unit: a multiplier, so many stages, a speed."""

import re
from dataclasses import replace

from processing.units import RPM, Kind, Unit, find_unit

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−–", "0123456789---")
_TIMES = r"[x×х*·∙⋅]"
_FACTOR = r"(10\s*(?:\^|\*\*)\s*\(?[-+]?\d\)?|10-\d|1[eE][-+]?\d|0[.,]0{0,5}1|10{1,6}|тыс\.?)"
_BEFORE_UNIT = re.compile(
    rf"\(?{_TIMES}?\s*{_FACTOR}(?![\d^])\)?+\s*+{_TIMES}?\s*+(?!,)(.+)", re.IGNORECASE
)
_AFTER_UNIT = re.compile(rf"(.+?)[\s,(]*{_TIMES}\s*{_FACTOR}[)\]]*", re.IGNORECASE)
_IN_NAME = re.compile(rf"(?:[×*·∙⋅]|(?<![^\W\d_]{{2}})[xх]|\s(?=10\^))\s*{_FACTOR}(?!\d)")
_STAGE = r"(?:ступ\w*\.?|ст\b\.?|stages?\b|stg\b)"
_PER_STAGES = re.compile(
    rf"(?:(?:\b(?:на|для|per|for)[\s_]+|/\s*)(?:(\d+)[\s-]*|одн\w+\s+|one\s+|a\s+|single\s+)?"
    rf"|(?<![\w.,/-])(1(?!\d)|\d+(?![\s-]*(?:ступень|\sstage\b)))(?!\d)[\s-]*|\b(?:одной|one|single)[\s-]+){_STAGE}",
    re.IGNORECASE,
)
_OF_A_STAGE = re.compile(r"\bступ(?:ени)?\b|\bstage\b|\b[HНN][\s.]?ст\b", re.IGNORECASE)
_CONDITION = re.compile(
    r"\b(?:при|at|к|to)\s+(?:[ntfρ]\s*=\s*)?(\d[\d ]*(?:[.,]\d+)?)\s*"
    r"(об/мин|rpm|мин-1|°\s*[cс]|гц|hz|кг/м[3³]|kg/m[3³])",
    re.IGNORECASE,
)
_RMS = re.compile(r"(?i)\b(?:rms|скз)\b")
_LIMIT_IN_BRACKETS = re.compile(
    r"(?i)\(\s*(?:по\s+ТУ\s+)?(?:(?:норм\w*|допус\w*|не\s+(?:более|менее|выше|ниже)|до|limit|max|"
    r"макс|not?\s+more\s+than|[≤≥<>]=?)[\s.:–—-]*){1,3}\d{1,4}(?:[.,]\d+)?(?![\d-])\s*([^()]{0,12})\)"
)


def without_limit(text: str) -> str:
    """A name that quotes its limit is still the name of a measurement. The unit is kept.

    >>> without_limit("Температура воды (не более 40 °С)")
    'Температура воды  °С'
    """

    def unit(found: re.Match[str]) -> str:
        return "" if text.count(found[1]) > 1 else f" {found[1]}"

    return _LIMIT_IN_BRACKETS.sub(unit, text)


def plain_powers(text: str) -> str:
    """Superscripts would fold into plain digits, and 10⁵ into 105.

    >>> plain_powers("10⁻³ м³/с")
    '10^-3 м³/с'
    """
    return re.sub(
        r"10([⁻−–]?[⁰¹²³⁴⁵⁶⁷⁸⁹]|\^[−–])",
        lambda found: "10^" + found[1].translate(_SUPERSCRIPTS).lstrip("^"),
        text,
    )


def _factor(text: str) -> float:
    if text[0].isalpha():
        return 1e3
    if power := re.fullmatch(r"10\s*(?:\^|\*\*|(?=-))\s*\(?([-+]?\d)\)?", text):
        return 10.0 ** int(power[1])
    return float(text.replace(",", "."))


def scaled_unit(text: str, *kinds: Kind) -> Unit | None:
    """A unit, with the multiplier that may stand before or after it.

    >>> scaled_unit("10^5 Па", Kind.PRESSURE).to_si(2), scaled_unit("mm/s x10", Kind.VELOCITY).scale
    (200000.0, 0.01)
    """
    if unit := find_unit(text, *kinds):
        return unit
    if Kind.VELOCITY in kinds and (unit := find_unit(_RMS.sub("", text), Kind.VELOCITY)):
        return unit
    text = plain_powers(text).strip(" []")
    for pattern, (factor, name) in ((_BEFORE_UNIT, (1, 2)), (_AFTER_UNIT, (2, 1))):
        found = pattern.fullmatch(text)
        if found and (unit := find_unit(found[name], *kinds)) and unit.symbol:
            return times(unit, _factor(found[factor]))
    return None


def times(unit: Unit, factor: float) -> Unit:
    return replace(unit, symbol=f"{factor:g} {unit.symbol}", scale=unit.scale * factor)


def split_factor(name: str) -> tuple[str, float]:
    """A multiplier at the symbol, which by custom says what the values were multiplied by.

    >>> split_factor("Q·10^3")
    ('Q', 1000.0)
    """
    found = _IN_NAME.search(name)
    return (name.replace(found[0], " ").strip(), _factor(found[1])) if found else (name, 1.0)


def split_stages(text: str) -> tuple[str, int | None]:
    """
    >>> split_stages("Напор на 100 ступеней, м")[1], split_stages("Power, W/stage")
    (100, ('Power, W', 1))
    """
    if found := _PER_STAGES.search(text):
        count = int((found[1] or found[2] or "1")[:6])
        rest = f"{text[: found.start()]} {text[found.end() :]}"
        return re.sub(r"\(\s*\)", "", rest).strip(), count or None
    return text, None


def is_of_a_stage(name: str) -> bool:
    return _OF_A_STAGE.search(name.replace("_", " ")) is not None


def split_condition(text: str) -> tuple[str, float | None]:
    """Takes out "at 20 °C" or "at 2910 rpm", and gives the speed if it is one."""
    speed = None
    for found in _CONDITION.finditer(text):
        if find_unit(found[2], Kind.SPEED):
            speed = RPM.to_si(float(found[1].replace(" ", "").replace(",", ".")))
    return _CONDITION.sub(" ", text).strip(), speed
