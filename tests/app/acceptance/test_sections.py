"""Job lists as plants write them."""

import pytest
import xlsxwriter

from app.acceptance.sections import SectionModel, import_job_list, save_models, stored_job_list
from app.archive.access import Actor
from app.wording import word
from processing.messages import PumpbenchError

ACTOR = Actor("Dispatcher")


def test_a_workbook_with_a_title_and_numbers_for_serials(database, tmp_path):
    rows = [
        ["Сменное задание на 20.12"],
        ["№ п/п", "Заводской №", "Тип ступени", "Кол-во ступеней, шт.", "Состояние", "Вращение"],
        [1, 240517, "Example 5-80", 120, "после ремонта", "левое"],
        [],
        [2, "0517", "Example 5-80", 60, "Новая", "—"],
    ]
    with xlsxwriter.Workbook(tmp_path / "list.xlsx") as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(rows):
            sheet.write_row(index, 0, row)
    assert import_job_list(database, ACTOR, tmp_path / "list.xlsx") == (2, ["№ п/п"])
    jobs, common = stored_job_list(database), {"type": "Example 5-80"}
    own = {"serial": "240517", "stages": "120", "state": "repaired", "rotation": "left"}
    assert jobs.find("240517") == common | own
    assert jobs.find("0517") == common | {"serial": "0517", "stages": "60", "state": "new"}
    assert jobs.find("517") is None


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Номер заказа;Тип ступени\n1;x", 'no column is headed "Serial number"'),
        ("serial;stages\nA;12,5", 'cell B2: "12,5" is not a number of stages'),
        ("serial;stages\nA;1\nа;2", 'cell A3: "а" is listed twice'),
        ("serial;type\nA;5-125", 'entry "A": there is no stage type "5-125"'),
        ("serial;model;stages\nA;M;99", 'differs from the model "M"'),
        ("serial;model\nA;M\n;M", "cell A3: this cell must not be empty"),
        ("serial;state\nA;б/у", '"б/у" is not one of'),
        ("serial;s/n\nA;B", "two columns"),
        ("serial;well\n#REF!;1", "holds the error"),
        ("serial;well\n", "lists no section"),
    ],
)
def test_a_doubtful_list_is_refused_whole(database, tmp_path, text, words):
    save_models(database, ACTOR, [SectionModel("M", "Example 5-80", 100)])
    (tmp_path / "list.csv").write_text(text, encoding="utf-8")
    with pytest.raises(PumpbenchError) as refusal:
        import_job_list(database, ACTOR, tmp_path / "list.csv")
    assert words in word(refusal.value.message)
    assert stored_job_list(database).rows == []
