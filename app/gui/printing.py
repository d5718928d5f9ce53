"""Printing PDF files, with a preview. What is printed is the saved file itself, page for page."""

import threading
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QImage, QPageSize, QPainter, QPixmap
from PySide6.QtPrintSupport import QPrinter, QPrinterInfo
from PySide6.QtWidgets import QDialog, QLabel, QSpinBox, QWidget

from app.gui.context import explain
from app.gui.widgets.basics import Choice, Note, button, column, label, lay_out, row, scrolling
from app.wording import UserError, _

_PRINT_DPI, _PREVIEW_DPI, _POINTS_PER_INCH = 300, 90, 72
# PDFium must never be entered by two threads at once.
_PDFIUM = threading.Lock()


class Pages:
    """The pages of several files. They are read at once, so the files may then be deleted."""

    def __init__(self, paths: Sequence[Path]) -> None:
        import pypdfium2

        self._pages: list[tuple[bytes, int]] = []
        for path in paths:
            try:
                data = path.read_bytes()
                with _PDFIUM, pypdfium2.PdfDocument(data) as document:
                    self._pages += [(data, index) for index in range(len(document))]
            except (OSError, pypdfium2.PdfiumError):
                raise UserError(_("cannot be read as a PDF"), in_file=str(path)) from None
        if not self._pages:
            raise UserError(_("there is nothing to print"))

    def __len__(self) -> int:
        return len(self._pages)

    def image(self, number: int, dpi: float) -> QImage:
        import pypdfium2

        data, index = self._pages[number]
        with _PDFIUM, pypdfium2.PdfDocument(data) as document:
            drawn = document[index].render(dpi / _POINTS_PER_INCH, rev_byteorder=True)
            pixels, size = bytes(drawn.buffer), (drawn.width, drawn.height, drawn.stride)
            drawn.close()
        return QImage(pixels, *size, QImage.Format.Format_RGB888).copy()


def open_printer(name: str) -> QPrinter:
    """With no name, the system's default one."""
    found = QPrinterInfo.printerInfo(name) if name else QPrinterInfo.defaultPrinter()
    if found.isNull():
        raise UserError(_("there is no printer; set one up in the system, and make it the default"))
    return QPrinter(found, QPrinter.PrinterMode.HighResolution)


def print_pages(pages: Pages, printer_name: str = "", copies: int = 1) -> None:
    """Slow, so not for the window's own thread."""
    printer, painter = open_printer(printer_name), QPainter()
    printer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    printer.setFullPage(True)
    printer.setDocName("pumpbench")
    printer.setCopyCount(copies)
    if not painter.begin(printer):
        raise UserError(_("the printer did not take the job"))
    try:
        for number in range(len(pages)):
            if number:
                printer.newPage()
            image, paper = pages.image(number, _PRINT_DPI), painter.viewport()
            size = image.size().scaled(paper.size(), Qt.AspectRatioMode.KeepAspectRatio)
            painter.drawImage(QRectF(0, 0, size.width(), size.height()), image)
    finally:
        ended = painter.end()
    if not ended or printer.printerState() is QPrinter.PrinterState.Error:
        raise UserError(_("the printer did not take the job"))


class Preview(QDialog):
    """Never modal, and so not the system's own dialog: Stop must stay within reach."""

    _sent = Signal(object)

    def __init__(self, parent: QWidget | None, pages: Pages) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Print preview"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._pages = pages
        self.sheet, self.outcome = QLabel(), Note()
        self.sheet.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        self.number = QSpinBox(minimum=1, maximum=len(pages), suffix=f" / {len(pages)}")
        self.copies = QSpinBox(minimum=1, maximum=20)
        self.printer = Choice(QPrinterInfo.availablePrinterNames())
        self.printer.choose(QPrinterInfo.defaultPrinterName())
        self.print = button(_("Print"), self._print, primary=True)
        choices = (label(_("Printer")), (self.printer, 1), label(_("Copies")), self.copies)
        top = row(label(_("Page")), self.number, *choices, self.print)
        lay_out(self, column(top, self.outcome, (scrolling(self.sheet), 1)), 8)
        self.number.valueChanged.connect(self._turn)
        self._sent.connect(self._show_outcome, Qt.ConnectionType.QueuedConnection)
        self.resize(820, 640)
        self._turn()

    def _turn(self) -> None:
        ratio = self.devicePixelRatioF()
        image = self._pages.image(self.number.value() - 1, _PREVIEW_DPI * ratio)
        image.setDevicePixelRatio(ratio)
        self.sheet.setPixmap(QPixmap.fromImage(image))

    def _print(self) -> None:
        self.print.setEnabled(False)
        pool = ThreadPoolExecutor(1, "printing")
        job = pool.submit(print_pages, self._pages, self.printer.key, self.copies.value())
        job.add_done_callback(self._sent.emit)
        pool.shutdown(wait=False)

    def done(self, result: int) -> None:
        """It stays open until the printer has answered, so that a failure is seen."""
        if self.print.isEnabled():
            super().done(result)

    def _show_outcome(self, job: Future[None]) -> None:
        self.print.setEnabled(True)
        if error := job.exception():
            self.outcome.say(explain(error))
        else:
            self.outcome.say(_("Sent to the printer."), "info")


def print_files(parent: QWidget | None, paths: Sequence[Path]) -> Preview:
    """Opens the preview of these PDF files, from which they are printed as one job."""
    preview = Preview(parent, Pages(paths))
    preview.show()
    return preview
