"""The operator's guide, shown in the place of a page so that it never covers STOP or an alarm."""

from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextDocument
from PySide6.QtWidgets import QTextBrowser, QWidget

from app.wording import UserError, _, language

_ROOT = Path(__file__).parents[2]
# As installed, and as in a checkout.
_FOLDERS = (_ROOT / "pumpbench_guide", _ROOT / "docs")
_PICTURE_WIDTH = 900
# This share of each picture is the side bar. It is cut off, so that the only STOP is the real one.
_SIDE_BAR = 0.12


class Guide(QTextBrowser):
    def __init__(self, parent: QWidget) -> None:
        name = "operator.ru.md" if language() == "ru" else "operator.md"
        folder = next((folder for folder in _FOLDERS if (folder / name).is_file()), None)
        if folder is None:
            raise UserError(_("the guide is missing from this installation"))
        super().__init__(parent)
        self.setAccessibleName(_("Operator's guide"))
        self.setOpenLinks(False)
        text, ratio = (folder / name).read_text(encoding="utf-8"), self.devicePixelRatioF()
        self.setMarkdown(text)
        for path in folder.glob("images/*.png"):
            if (link := f"images/{path.name}") in text:
                width, smooth = (
                    round(_PICTURE_WIDTH * ratio),
                    Qt.TransformationMode.SmoothTransformation,
                )
                whole = QImage(str(path))
                page = whole.rect().adjusted(round(_SIDE_BAR * whole.width()), 0, 0, 0)
                picture = whole.copy(page).scaledToWidth(width, smooth)
                picture.setDevicePixelRatio(ratio)
                kind = QTextDocument.ResourceType.ImageResource
                self.document().addResource(kind.value, QUrl(link), picture)
