"""A study as a file: its report, its plots or its case."""

from pathlib import Path

import tomli_w

from app.engineering.tools import Case
from app.engineering.wear.case import with_fixed_conditions
from app.engineering.worded import Worded
from app.files.output import check_suffix, replacing
from app.reports.saving import save_report

FORMATS = (".pdf", ".xlsx", ".png", ".svg", ".toml")


def write_study(case: Case, worded: Worded, path: Path) -> None:
    suffix = check_suffix(path, FORMATS)
    if suffix == ".toml":
        with replacing(path) as draft:
            draft.write_text(tomli_w.dumps(with_fixed_conditions(case)), encoding="utf-8")
    elif suffix in (".png", ".svg"):
        from app.reports.figures import save_charts

        save_charts(worded.charts, worded.title, path)
    else:
        save_report(worded.report(), path)
