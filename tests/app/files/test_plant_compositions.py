"""Whatever a plant does to a table, its verdict stays, or there is a question."""

import random
from collections import Counter
from statistics import fmean

import pytest

from tests.app.files.outcomes import outcome
from tests.support.plant_sheets import Sheet, efficiency_of, kilowatts_of

PUMPS = {
    "good": ({}, "PASS"),
    "low head": ({"head": 0.955}, "FAIL"),
    "vibrating": ({"vibration": 5.6}, "FAIL"),
    "high power": ({"power": 1.1}, "FAIL"),
    "hot water": ({"temperature": 48}, "INVALID"),
}
SHEETS_OF_A_PUMP = 80


def stated(sheet, source, name, unit, value):
    text = f"{value:g}".replace(".", sheet.say(",", "."))
    rows = [[f"{name}, {unit}", value], [name, value, unit], [name, unit, value]]
    rows += [
        [f"{name}: {text} {unit}"],
        [f"{name} {text} {unit}"],
        ["", name, "", f"{text} {unit}"],
    ]
    sheet.state(*source.choice(rows), below=source.random() < 0.3)


def efficiency(sheet, _source):
    sheet.put("e", sheet.say("КПД, %", "Efficiency, %"), lambda **r: round(efficiency_of(**r), 1))


def brine(sheet, source):
    sheet.weight *= 1.04
    sheet.put("p2", sheet.titles["p2"], lambda p1, p2, **_: p1 + (p2 - p1) * 1.04)
    sheet.put("m", sheet.titles["m"], lambda m, m0, **_: m0 + (m - m0) * 1.04)
    stated(
        sheet, source, sheet.say("Плотность жидкости", "Density"), sheet.say("кг/м3", "kg/m3"), 1037
    )


def speed_stated(sheet, source):
    sheet.at_one_speed(2950)
    stated(sheet, source, sheet.say("Частота вращения", "Speed"), sheet.say("об/мин", "rpm"), 2950)


def other_load(sheet, source):
    match source.randrange(4):
        case 0:
            sheet.put(
                "m", sheet.say("Момент нетто, Н·м", "Net torque, N*m"), lambda m, m0, **_: m - m0
            )
        case 1:
            stated(
                sheet.drop("m0"),
                source,
                sheet.say("Момент х.х.", "Idle torque"),
                sheet.say("Н·м", "N*m"),
                1.69,
            )
        case 2:
            title = sheet.say("Мощность нетто на ступень, Вт", "Net power per stage, W")
            sheet.put("w", title, lambda **r: kilowatts_of(**{"n": 2950} | r) / 0.12).drop(
                "m", "m0"
            )
        case 3:
            sheet.put("m0", sheet.say("Момент потерь, Н·м", "Loss torque, N*m"))


def other_pressures(sheet, source):
    if source.random() < 0.3:
        sheet.put(
            "h",
            sheet.say("Напор, м", "Head, m"),
            lambda p1, p2, **_: 1e3 * (p2 - p1) / sheet.weight,
        ).drop("p2")
        return
    unit, size = source.choice(
        [("МПа", 1e3), ("кгс/кв.см", 98.0665), ("атм", 98.0665), ("атм", 101.325), ("10^5 Па", 100)]
        if sheet.language == "ru"
        else [("psi", 6.894757), ("bar", 100), ("mH2O", 9.80665)]
    )
    sheet.scale("p1", sheet.say("Давление на входе в секцию Р1, ", "Suction P1, ") + unit, 1 / size)
    sheet.scale("p2", sheet.say("Давление на выходе Р2, ", "Discharge P2, ") + unit, 1 / size)


def other_vibration(sheet, source):
    value, unit = sheet.columns["v"][0], sheet.say("мм/с", "mm/s")
    match source.randrange(3):
        case 0:
            stated(sheet.drop("v"), source, sheet.say("Вибрация", "Vibration"), unit, value)
        case 1:
            sheet.scale("v", sheet.say("Вибрация, x10 ", "Vibration, x10 ") + unit, 0.1)
        case 2:
            sheet.put("v", f"V1, {unit}", 1.9).put(
                "v2", sheet.say("низ, ", "bottom, ") + unit, value
            )


def temperature_stated(sheet, source):
    value = sheet.columns["t"][0]
    stated(sheet.drop("t"), source, sheet.say("Температура воды", "Water temperature"), "°C", value)


def decoys(sheet, source):
    columns = [
        (sheet.say("Норма вибрации, мм/с", "Vibration limit, mm/s"), 4.5),
        (sheet.say("Температура корпуса, °С", "Casing temperature, °C"), source.choice([15, 65])),
        (sheet.say("Виброускорение, м/с2", "Acceleration, m/s2"), 9.5),
        (sheet.say("t, с", "t, s"), list(range(10, 970, 60))),
        (sheet.say("Мощность ПЭД, кВт", "Motor power, kW"), 15),
        (sheet.say("Примечание", "Remarks"), ["", "", sheet.say("шум", "noise"), *[""] * 13]),
    ]
    for number, (title, values) in enumerate(source.sample(columns, 2)):
        sheet.put(f"x{number}", title, values)


def form(sheet, _source):
    sheet.above[:0] = [
        [sheet.say("ПРОТОКОЛ № 17 от 02.03.2026", "TEST REPORT No. 17")],
        [sheet.say("Зав. №", "Serial No."), 101, "", sheet.say("Число ступеней", "Stages"), 120],
    ]
    sheet.state(sheet.say("Испытатель", "Tester"), "______", "", "QC", "______", below=True)


def shuffled(sheet, source):
    keys = source.sample(list(sheet.columns), len(sheet.columns))
    step = source.choice([1, -1])
    sheet.columns = {key: sheet.columns[key][::step] for key in keys}


def labelled(sheet, source):
    numbers = [own if isinstance(own[0], int | float) else [0] for own in sheet.columns.values()]
    flows = sheet.columns["q"]
    labels = {min(flows): sheet.say("мин.", "min"), max(flows): sheet.say("макс.", "max")}
    sheet.put("l", "№", [labels.get(flow, n) for n, flow in enumerate(flows, 1)], first=True)
    sheet.before = [list(range(1, len(numbers) + 2))] * source.randrange(2)
    rows = [[sheet.say("Среднее", "Mean"), *map(fmean, numbers)]]
    rows += [
        [sheet.say("По ТУ", "Specified"), *(1.2 * own[len(own) // 2] for own in numbers)],
        [17],
        [18],
    ]
    sheet.below[:0] = source.sample(rows, 2)


def units_apart(sheet, _source):
    sheet.has_unit_row = True


def turned(sheet, source):
    sheet.is_turned = source.random() < 0.6 and "l" not in sheet.columns


CHANGES = [
    *(efficiency, brine, speed_stated, other_load, other_pressures, other_vibration),
    *(temperature_stated, decoys, form, shuffled, labelled, units_apart, turned),
]


@pytest.mark.parametrize("pump", PUMPS)
def test_changes_never_give_another_verdict(tmp_path, pump):
    faults, verdict = PUMPS[pump]
    found, wrong = Counter(), []
    for number in range(SHEETS_OF_A_PUMP):
        source = random.Random(f"{pump} {number}")
        sheet = Sheet.of(source.choice(["ru", "en"]), **faults)
        changes = [change for change in CHANGES if source.random() < 0.45]
        for change in changes:
            change(sheet, source)
        result = outcome(sheet.save(tmp_path / f"{number}.{source.choice(['csv', 'xlsx'])}"))
        result = {"same": "PASS"}.get(result, result)
        found[result] += 1
        # Only an "атм" and a torque of unknown meaning leave room for a question.
        is_vague = any("потерь" in title or "Loss" in title for title in sheet.header)
        if result not in (verdict, "?atm") and not (is_vague and result.startswith("?")):
            wrong.append((number, result, [change.__name__ for change in changes]))
    assert wrong == []
    # Asking about every sheet would also never be wrong.
    assert found[verdict] > 0.75 * SHEETS_OF_A_PUMP, found
