"""A report as a file."""

from pathlib import Path

from app.files.output import check_suffix
from app.reports.document import Report


def save_report(report: Report, path: Path) -> None:
    """As .pdf or .xlsx, by the name."""
    suffix = check_suffix(path, (".pdf", ".xlsx"))
    if suffix == ".pdf":
        from app.reports.pdf import save_pdf

        save_pdf(report, path)
    else:
        from app.reports.spreadsheet import save_xlsx

        save_xlsx(report, path)
