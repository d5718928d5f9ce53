"""Computed tests of one section, and the changes that plants make to such a table."""

import csv
import math
from dataclasses import dataclass, field
from pathlib import Path

import xlsxwriter

CASES = Path(__file__).parents[1] / "app/files/cases"
STAGES = 120
HEADINGS = {
    "ru": "Подача, м3/сут|Рвх, кПа|Рвых, кПа|n, об/мин|Момент, Н·м|Момент х.х., Н·м|"
    "Температура, °С|Вибрация, мм/с",
    "en": "Flow, m3/day|Inlet pressure, kPa|Outlet pressure, kPa|Speed, rpm|Torque, N*m|"
    "Idle torque, N*m|Temperature, °C|Vibration, mm/s",
}
KEYS = ("q", "p1", "p2", "n", "m", "m0", "t", "v")
_LINES = (CASES / "clean.csv").read_text("utf-8").splitlines()[1:]
CLEAN = [[float(cell.replace(",", ".")) for cell in line.split(";")] for line in _LINES]
# Of water at 24 °C, from the IAPWS tables.
WEIGHT = 997.3 * 9.80665


@dataclass
class Sheet:
    """Columns by key, with what stands around them. The clean pump is 2 % under its catalogue."""

    language: str
    titles: dict
    columns: dict
    above: list = field(default_factory=list)
    # Rows between the header and the points, and under the points.
    before: list = field(default_factory=list)
    below: list = field(default_factory=list)
    # Rows, counted among the points, that the workbook hides.
    hidden: set = field(default_factory=set)
    has_unit_row: bool = False
    is_turned: bool = False
    # Of its liquid, N/m³.
    weight: float = WEIGHT

    @classmethod
    def of(cls, language="ru", *, head=1.0, power=1.0, vibration=2.1, temperature=24.0, speed=1.0):
        rows = [
            [
                *(q * speed, p1, p1 + (p2 - p1) * head * speed**2, n * speed),
                *(m0 + (m - m0) * power * speed**2, m0, temperature, vibration),
            ]
            for q, p1, p2, n, m, m0, _t, _v in CLEAN
        ]
        columns = {key: list(own) for key, own in zip(KEYS, zip(*rows, strict=True), strict=True)}
        return cls(language, dict(zip(KEYS, HEADINGS[language].split("|"), strict=True)), columns)

    def say(self, russian, english):
        return russian if self.language == "ru" else english

    def put(self, key, title, values=None, *, first=False):
        """`values` may be a list, one value, or a function of a row's values by their keys."""
        count = len(self.columns["q"])
        if callable(values):
            values = [
                values(**{k: own[n] for k, own in self.columns.items()}) for n in range(count)
            ]
        if values is not None:
            values = values if isinstance(values, list) else [values] * count
            self.columns = {key: values} | self.columns if first else self.columns | {key: values}
        self.titles[key] = title
        return self

    def scale(self, key, title, factor):
        return self.put(key, title, [value * factor for value in self.columns[key]])

    def drop(self, *keys):
        self.columns = {key: own for key, own in self.columns.items() if key not in keys}
        return self

    def state(self, *cells, below=False):
        (self.below if below else self.above).append(list(cells))
        return self

    def at_one_speed(self, rpm=2950.0):
        """Without its speed column, by the affinity laws."""
        self.put("q", self.titles["q"], lambda q, n, **_: q * rpm / n)
        self.put("p2", self.titles["p2"], lambda p1, p2, n, **_: p1 + (p2 - p1) * (rpm / n) ** 2)
        self.put("m", self.titles["m"], lambda m, m0, n, **_: m0 + (m - m0) * (rpm / n) ** 2)
        return self.drop("n")

    @property
    def header(self):
        return [self.titles[key] for key in self.columns]

    @property
    def points(self):
        return [list(row) for row in zip(*self.columns.values(), strict=True)]

    @property
    def rows(self):
        header = [self.header]
        if self.has_unit_row:
            parts = [
                title.rpartition(", ") if ", " in title else (title, "", "")
                for title in self.header
            ]
            header = [[own[0] for own in parts], [own[2] for own in parts]]
        table = [*header, *self.before, *self.points]
        if self.is_turned:
            table = [list(row) for row in zip(*table, strict=True)]
        return [*self.above, *table, *self.below]

    def save(self, path):
        first = len(self.above) + 1 + self.has_unit_row + len(self.before)
        return save_rows(path, self.rows, self.language, hidden={first + n for n in self.hidden})


def head_of(p1, p2, **_):
    return 1e3 * (p2 - p1) / WEIGHT


def kilowatts_of(m, m0, n, **_):
    return (m - m0) * n * math.pi / 30e3


def efficiency_of(q, p1, p2, **row):
    return 100 * q / 86400 * (p2 - p1) / kilowatts_of(**row)


def save_rows(path, rows, language="ru", *, hidden=(), merged=(), hidden_columns=(), others=None):
    """As CSV in the language's own style, or as XLSX."""
    if path.suffix == ".csv":
        mark, delimiter = (",", ";") if language == "ru" else (".", ",")
        texts = [
            [c if isinstance(c, str) else f"{c:.8g}".replace(".", mark) for c in row]
            for row in rows
        ]
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, delimiter=delimiter).writerows(texts)
        return path
    with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
        for name, own in ({"1": rows} | (others or {})).items():
            sheet = book.add_worksheet(name)
            for area in merged if name == "1" else ():
                sheet.merge_range(area, "")
            for number, row in enumerate(own):
                sheet.write_row(number, 0, row)
        for number in hidden:
            book.worksheets()[0].set_row(number, options={"hidden": True})
        for number in hidden_columns:
            book.worksheets()[0].set_column(number, number, options={"hidden": True})
    return path
