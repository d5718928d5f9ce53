"""Labels of what is written in words: a serial number, a date, an operator, a type."""

import re
from datetime import date

from app.files.columns import Column
from processing.stage import Rotation

_NUMBER = r"(?:№|#|n[oº°]?\b\.?|номер|number)"
_PUMP = r"(?:секци[яи]|насоса?|издели[яе]|эцн|установки|section|pump|unit|esp)"
_OF = rf"(?:\s+(?:{_PUMP}|ступени|stage))?"
_LABELS = {
    Column.SERIAL: rf"(?:зав(?:одской|\.)?|сер(?:ийный|\.)?)\s*{_NUMBER}{_OF}"
    rf"|(?:{_PUMP}\s+)?s/?n\b"
    rf"|(?:{_PUMP}\s+)?serial(?:\s*{_NUMBER})?|{_NUMBER}\s*{_PUMP}|{_PUMP}\s*(?:{_NUMBER}|id\b)"
    rf"|{_PUMP}(?=\s*$|\s*:?\s*\S{{0,4}}\d\S*\s*$)",
    Column.SERIES: rf"(?:{_NUMBER}\s*)?(?:серия|серии|series|replicate|прогона?|испытани[яе]|test"
    rf"|run|протокола)(?:\s*(?:{_NUMBER}|id))?(?=\s*$)",
    Column.DATE: r"дата(?:\s+(?:проведения\s+)?(?:испытани[яй]|замера|измерени[яй]))?"
    r"|(?:test\s+)?date(?:\s+of\s+(?:the\s+)?test)?|tested\s+on",
    Column.TIME: r"дата\s*(?:и|/|,)?\s*время|date\s*(?:and|/)?\s*time|время(?:\s+замера)?"
    r"|time(?:stamp)?",
    Column.OPERATOR: r"оператор(?:\s+стенда)?|испытатель|испытал|испытани[ея]\s+пров[её]л"
    r"|исполнитель|operator|tester|tested\s+by",
    Column.ROTATION: r"(?:направление\s+)?вращени[ея](?:\s+вала)?"
    r"|(?:direction\s+of\s+)?rotation(?:\s+direction)?",
    Column.NAME: rf"(?:тип|модель|марка|название|наименование|типоразмер){_OF}"
    r"|(?:(?:stage|pump|esp|section)\s+)?(?:name|model|type)(?:\s+name)?",
    Column.MAKER: rf"(?:(?:завод[\s-])?изготовитель|производитель|завод){_OF}"
    r"|(?:(?:stage|pump)\s+)?(?:maker|manufacturer|vendor)(?:\s+name)?",
}
_PATTERNS = {column: re.compile(f"(?:{text})", re.IGNORECASE) for column, text in _LABELS.items()}
_DATE = re.compile(r"(?<![\d.])(?:(\d{4})-(\d\d)-(\d\d)|(\d\d?)([./-])(\d\d?)\5(\d{4}|\d\d))(?!\d)")
_MONTHS = "янв фев мар апр ма[яй] июн июл авг сен окт ноя дек"
_ENGLISH_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
_ROTATIONS = {
    Rotation.LEFT: re.compile(r"лев|против|left|counter|anti|ccw", re.IGNORECASE),
    Rotation.RIGHT: re.compile(r"прав|по часовой|right|clockwise|cw", re.IGNORECASE),
}


def label_of(text: str) -> Column | None:
    """If the text is a label and nothing more."""
    text = text.replace("_", " ").strip(" :.")
    return next((column for column, own in _PATTERNS.items() if own.fullmatch(text)), None)


def labelled(text: str) -> tuple[Column, str] | None:
    """A label and its value in one text. A serial number may stand within a title.

    >>> labelled("Протокол испытания секции № 17-А")[1], labelled("Оператор: Петров И. И.")[1]
    ('17-А', 'Петров И. И.')
    """
    for found in reversed(list(_PATTERNS[Column.SERIAL].finditer(text))):
        value = re.match(r"[\s:=.№]*([\w/.-]*\d[\w/-]*)", text[found.end() :])
        if value and not text[: found.start()][-1:].isalpha():
            return Column.SERIAL, value[1]
    for column, pattern in _PATTERNS.items():
        if start := pattern.match(text):
            rest = text[start.end() :]
            is_plain = column in (Column.OPERATOR, Column.ROTATION) or rest.lstrip()[:1].isdigit()
            if re.match(r"\s*[:=–—-]", rest) or (rest[:1].isspace() and is_plain):
                return column, rest.strip(" :=–—-")
    dated = re.match(r"(?i)(?:протокол|акт|test report|report).*\b(?:от|of|dated)\s+(.*)", text)
    return (Column.DATE, dated[1]) if dated else None


def date_in(text: str) -> date | None:
    """None also for 03/04/2024, which may be in March or in April.

    >>> date_in("02.03.2026"), date_in("«2» марта 2026 г."), date_in("03/04/2024")
    (datetime.date(2026, 3, 2), datetime.date(2026, 3, 2), None)
    """
    if (found := _DATE.search(text)) and found[1]:
        year, month, day = map(int, found.group(1, 2, 3))
    elif found:
        day, month, year = map(int, found.group(4, 6, 7))
        if found[5] == "/" and day != month and max(day, month) <= 12:
            return None
        day, month = (month, day) if month > 12 and found[5] == "/" else (day, month)
        year += 0 if year > 99 else 2000 if year < 70 else 1900
    elif found := re.search(r"(\d\d?)\W{1,3}([^\W\d]{3,9})\W{1,2}(\d{4})", text):
        day, month, year = int(found[1]), _month(found[2]), int(found[3])
    elif found := re.search(r"([^\W\d]{3,9})\W{1,2}(\d\d?)(?:st|nd|rd|th)?\W{1,2}(\d{4})", text):
        day, month, year = int(found[2]), _month(found[1]), int(found[3])
    else:
        return None
    try:
        return date(year, month, day) if 1970 < year < 2100 else None
    except ValueError:
        return None


def _month(name: str) -> int:
    """0 if it is none."""
    names = zip(_MONTHS.split(), _ENGLISH_MONTHS.split(), strict=True)
    return next((n for n, own in enumerate(names, 1) if re.match("|".join(own), name.lower())), 0)


def without_signature(text: str) -> str:
    """
    >>> without_signature("________ /Смирнов А.В./"), without_signature("____ (подпись) Орлов")
    ('Смирнов А.В.', 'Орлов')
    """
    return re.sub(r"(?i)_{2,}|\((?:подпись|signature|ф\.?и\.?о\.?)\)", " ", text).strip("_/ ")


def is_stroke(title: str) -> bool:
    """Whether a calibration's column is of the way up or of the way down."""
    return bool(
        re.search(r"(?i)прям|обратн|\b(?:up|down|rising|falling|(?:in|de)creasing)\b", title)
    )


def rotation_in(text: str) -> Rotation | None:
    return next((rotation for rotation, own in _ROTATIONS.items() if own.search(text)), None)
