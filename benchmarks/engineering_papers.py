"""The figures of the losses and wear papers, beside ours."""

import os
from pathlib import Path

from app.engineering.curves import file_curve
from app.engineering.tools import LOSSES, WEAR
from processing.losses import Change, Section, predict
from tests.support.loss_tables import TABLE_1, TABLE_2, stage_with, table_1_row, table_2_stage


def losses():
    print("Table 1, ours (paper): all, local, turns, peripheral, sharp")
    for name, printed in TABLE_1.items():
        ours = table_1_row(LOSSES.study(LOSSES.example(name)).structure)
        cells = (f"{a:.3f} ({b}) {a / b - 1:+.1%}" for a, b in zip(ours, printed, strict=True))
        print(f"  {name:20}", "  ".join(cells))
    print("Table 2, ours (paper): rough resistance used, local, friction, sum, %")
    for width, printed in TABLE_2.items():
        stage = table_2_stage(width)
        new = predict(stage, Change(oval_ratio=1.0))
        ours = (new.local_change, new.friction_change, new.change, 100 * new.relative_change)
        cells = (f"{a:+.3f} ({b})" for a, b in zip(ours, printed, strict=True))
        print(f"  {width:4} mm {stage.rough:6.2f}", "  ".join(cells))
    print("Narrow stage made diagonal: local, friction, sum (-0.7, 6.1 to 7.3, 5.4 to 6.6)")
    for width in (4.0, 3.0):
        for factor in (1.4, None):
            new = predict(table_2_stage(width), Change(turn=45, length_factor=factor))
            figures = f"{new.local_change:+.2f} {new.friction_change:+.2f} {new.change:+.2f}"
            print(f"  {width} mm, channels × {new.length_factor:.3f}: {figures}")
    print("Oval section, friction (-7 to -14 %); roughness / 3 and / 8, friction / (1.5 to 2.0)")
    for channels in (4, 6, 12, 24):
        stage = stage_with(15.0, 4.5, channels=channels, roughness=300e-6)
        oval = predict(stage, Change(section=Section.OVAL)).rough / stage.rough - 1
        gains = [stage.rough / predict(stage, Change(roughness=300e-6 / n)).rough for n in (3, 8)]
        print(f"  {channels:2} channels: {oval:+.1%}; {gains[0]:.2f}, {gains[1]:.2f}")


def wear():
    case = WEAR.example("wear-5a-320") | {"report_hours": [2, 8], "limits": {}, "variant": []}
    result = WEAR.json(WEAR.study(case))
    for key in ("k_si", "k_uncertainty_si", "k_interval_si", "gap_mm", "jamming_ends_h"):
        print(key, result[key])
    duty = WEAR.study(case).outlooks[0].forecast.duty
    print("leakage_m3day at 0.175 and 1 mm", duty.leakage_at_head([0.175e-3, 1e-3], 10.52) * 86400)
    folder = os.environ.get("PUMPBENCH_REFERENCE_DATA")
    if not folder:
        print("Set PUMPBENCH_REFERENCE_DATA for the head loss on real curves.")
        return
    for path in sorted(Path(folder, "stage-curves").glob("*5А-320*")):
        duty = WEAR.study(case | {"curve": file_curve(path)}).outlooks[0].forecast.duty
        loss = float(duty.worn(1e-3, duty.flow).head_loss)
        print(f"{path.stem}: {duty.head:.2f} m when new, {loss:.1%} lost at a 1 mm gap")


if __name__ == "__main__":
    losses()
    wear()
