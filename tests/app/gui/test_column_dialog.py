"""Tables with unknown headings, on the pages that have no preview of their own."""

import pytest

from app.archive.shelves import stage_names
from app.files.stages import EXAMPLES
from app.gui.widgets.column_dialog import ColumnDialog


def dialogs(desk):
    return [dialog for dialog in desk.window.findChildren(ColumnDialog) if dialog.isVisible()]


def renamed(tmp_path, name, old, new):
    text = (EXAMPLES / name).read_text(encoding="utf-8")
    assert old in text
    (tmp_path / name).write_text(text.replace(old, new), encoding="utf-8")
    return tmp_path / name


def name_column(desk, dialog, place, quantity, unit):
    for choice, key in zip(dialog.preview.choices[place], (quantity, unit), strict=True):
        assert choice.choose(key)
    desk.click(dialog.read)


def test_sweeps_are_asked_about_once_and_keep_their_order(desk, tmp_path):
    names = ["sweep-new.csv", "sweep-front-seal.csv"]
    page = desk.page("diagnosis")
    page.sweeps.open_files([renamed(tmp_path, name, "head [m]", "PT-7") for name in names])
    desk.settle()
    [dialog] = dialogs(desk)
    assert not dialog.isModal()
    name_column(desk, dialog, 1, "head", "")
    assert "unit" in dialog.problem.text()
    name_column(desk, dialog, 1, "head", "m")
    assert dialogs(desk) == []
    assert [sweep.name for sweep in page.sweeps.history.sweeps] == names
    assert page.result.diagnosis.finding == "front-seal"


def test_a_catalogue_is_imported_once_its_column_is_named(desk, database, tmp_path):
    path, before = tmp_path / "New.csv", len(stage_names(database))
    rows = ["0,6,60,2910,70,50,90", "70,5.5,80,,,,", "150,0,100,,,,"]
    titles = "flow [m3/day],XH,power [W],speed [rpm],nominal flow [m3/day],"
    path.write_text("\n".join([f"{titles}min flow [m3/day],max flow [m3/day]", *rows]))
    desk.page("stage_types").import_files([path])
    desk.settle()
    assert len(stage_names(database)) == before
    name_column(desk, *dialogs(desk), 1, "head", "m")
    assert "New" in stage_names(database)


def test_calibration_points_are_converted_from_the_named_unit(desk, tmp_path):
    path = tmp_path / "points.csv"
    path.write_text("indicated [MPa],MP-600\n0,0\n1,10.1\n2,20.2\n")
    page = desk.page("stands")
    page.open_file(EXAMPLES / "stand.toml")
    desk.settle()
    view = page.calibration
    page.editor.setCurrentWidget(view)
    assert view.channel.choose("outlet")
    view.open_table(path)
    desk.settle()
    name_column(desk, *dialogs(desk), 1, "reference", "bar")
    points = view.points.columns()
    assert points["reference"][-1] / points["indicated"][-1] == pytest.approx(1.01)
