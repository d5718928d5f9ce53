"""Questions on the command line, protocols read back, and a folder of old tests."""

import pytest
from pytest import approx

from tests.app.files.outcomes import figures
from tests.support.plant_sheets import CASES, Sheet, save_rows

TYPE = ("--type", CASES / "stage.toml", "--stages", 120)


def test_a_question_names_the_option_that_answers_it(pumpbench):
    ran = pumpbench("evaluate", CASES / "two-sections-column.csv", *TYPE, "--json")
    assert (ran.code, ran.json["error"]["code"]) == (2, "question")
    assert "--test 1 (101, B2:I17); --test 2 (102, B18:I33)" in ran.err
    saved = pumpbench("evaluate", CASES / "two-sections-column.csv", *TYPE, "--test", 2, "--save")
    assert (saved.code, pumpbench("runs", "list", "--json").json[0]["serial"]) == (1, "102")
    atm = ("evaluate", CASES / "atm.csv", *TYPE, "--answer")
    assert [pumpbench(*atm, f"atm={unit}").code for unit in ("atm", "kgf/cm2")] == [0, 1]


def test_a_doubt_that_changes_nothing_is_a_notice(pumpbench):
    ran = pumpbench("reduce", CASES / "atm.csv", "--stages", 120, "--to-speed", 2910)
    assert (ran.code, "Taken as: 101.325 kPa (--answer atm=atm)" in ran.out) == (0, True)


def test_the_idle_torque_may_be_typed(pumpbench, tmp_path):
    path = Sheet.of().drop("m0").save(tmp_path / "a.csv")
    typed = pumpbench("evaluate", path, *TYPE, "--idle-torque", "1,69", "--json").json
    assert typed["points"][8]["power_w"] == approx(85.95, rel=1e-3)
    assert "2.8" not in {finding["clause"] for finding in typed["unverified"]}


@pytest.mark.parametrize(("language", "suffix"), [("en", "csv"), ("en", "xlsx"), ("ru", "xlsx")])
@pytest.mark.parametrize(
    ("sheet", "options"),
    [
        (Sheet.of(), ()),
        (Sheet.of().put("x", "V2, мм/с", 5.6), ()),
        (Sheet.of().drop("m0", "v", "t"), ()),
        (Sheet.of(), ("--density", 1030, "--gauge-height", 1.5, "--bores", 60, 15)),
        (
            Sheet.of()
            .put("x", "Задвижка, %", [50] * 15 + [100])
            .put("p2", "Рвых, кПа", lambda p2, **_: max(p2, 1200)),
            (),
        ),
    ],
)
def test_a_protocol_reads_back(pumpbench, tmp_path, sheet, options, language, suffix):
    save = (*options, "--save", "--serial", "A 1", "--json")
    first = pumpbench("evaluate", sheet.save(tmp_path / "a.csv"), *TYPE, *save).json
    protocol = tmp_path / f"protocol.{suffix}"
    assert pumpbench("report", 1, "-o", protocol, "--lang", language).code == 0
    ran = pumpbench("evaluate", protocol, *TYPE, "--json")
    assert ran.json.get("verdict") == first["verdict"], ran.err
    assert figures(ran.json) == approx(figures(first), rel=1e-5, abs=1e-4)
    assert [c["ok"] for c in ran.json["criteria"]] == [c["ok"] for c in first["criteria"]]
    assert pumpbench("evaluate", protocol, *TYPE, "--stages", 100).code == 2


def test_a_protocol_of_an_invalid_test_never_reads_back_as_a_pass(pumpbench, tmp_path):
    pumpbench("evaluate", CASES / "clean.csv", *TYPE, "--solids", 5, "--save", "--serial", "A")
    for suffix in ("csv", "xlsx"):
        pumpbench("report", 1, "-o", tmp_path / f"a.{suffix}")
    assert pumpbench("evaluate", tmp_path / "a.xlsx", *TYPE).code == 3
    assert "--answer protocol=readings" in pumpbench("evaluate", tmp_path / "a.csv", *TYPE).err


def old_test(serial, day, operator, **faults):
    sheet = Sheet.of(**faults).state("Зав. №", serial, "Тип", "Case 5-80", "Ступеней", 120)
    return sheet.state(f"Дата испытания: {day}").state("Испытатель", operator, below=True).rows


@pytest.fixture
def history(tmp_path):
    (folder := tmp_path / "history" / "2019").mkdir(parents=True)
    two = [
        *old_test("A-1", "05.02.2019", "Петров"),
        [],
        *old_test("A-2", "06.02.2019", "Ким", head=0.95),
    ]
    save_rows(folder / "февраль.xlsx", two, others={"2": old_test("A-3", "7 февраля 2019", "Ким")})
    save_rows(folder / "без номера.csv", Sheet.of().state("Тип: Case 5-80; 120 ступеней").rows)
    (folder / "заметки.txt").write_text("ничего", "utf-8")
    return folder.parent


def test_a_history_comes_in_with_its_dates_and_operators(pumpbench, history):
    pumpbench("catalog", "import", CASES / "stage.toml")
    ran = pumpbench("batch", history, "--save", "--json")
    assert ran.code == 2
    assert ran.json["summary"] == {"PASS": 3, "FAIL": 1, "INVALID": 0, "question": 0, "refused": 1}
    assert "no serial number" in ran.json["tests"][0]["message"]
    runs = pumpbench("runs", "list", "--json").json[::-1]
    assert [(r["serial"], r["started_at"][:10], r["operator"], r["verdict"]) for r in runs] == [
        ("A-1", "2019-02-05", "Петров", "PASS"),
        ("A-2", "2019-02-06", "Ким", "FAIL"),
        ("A-3", "2019-02-07", "Ким", "PASS"),
    ]
    assert pumpbench("runs", "verify").code == 0
    assert "Stored: 0; already in the archive: 3." in pumpbench("batch", history, "--save").out


def test_a_batch_asks_what_evaluate_asks(pumpbench):
    files = (CASES / name for name in ("atm.csv", "fact-stages.csv", "two-sections.csv"))
    tests = pumpbench("batch", *files, *TYPE, "--json").json["tests"]
    assert [test["outcome"] for test in tests] == ["question", "question", "PASS", "FAIL"]
    assert pumpbench("batch", CASES / "two-sections.csv", *TYPE).code == 1
    assert "give it with --stages" in pumpbench("batch", CASES / "clean.csv", *TYPE[:2]).out


def test_a_sheets_labels_in_other_words(pumpbench, tmp_path):
    sheet = Sheet.of().state("Pump S/N", "X-9").state("Test date", "Mar 14, 2022")
    sheet.state("Испытание провёл: ________ /Смирнов А.В./", below=True).save(tmp_path / "a.csv")
    [test] = pumpbench("batch", tmp_path / "a.csv", *TYPE, "--json").json["tests"]
    assert (test["serial"], test["date"], test["operator"]) == ("X-9", "2022-03-14", "Смирнов А.В.")


def test_a_fact_is_quoted_in_the_users_language(pumpbench, tmp_path):
    path = Sheet.of().drop("v").state("Вибрация 2,1 мм/с").save(tmp_path / "a.csv")
    assert "вибрация, 2,1 мм/с" in pumpbench("evaluate", path, *TYPE, "--lang", "ru").out


def test_a_point_is_no_title(pumpbench, tmp_path):
    sheet, other = Sheet.of(), Sheet.of().scale("p2", "Рвых, МПа", 1e-3)
    path = save_rows(tmp_path / "a.csv", [*sheet.rows, *other.rows])
    assert "--test 2 (A19:H34)" in pumpbench("evaluate", path, *TYPE).err
