"""The archive's three screens."""

from PySide6.QtWidgets import QStackedWidget

from app.gui.context import Context
from app.gui.pages.archive.overview import Overview
from app.gui.pages.archive.run_view import RunView
from app.gui.pages.archive.search_view import SearchView


class Page(QStackedWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self.search, self.run, self.overview = (
            SearchView(context),
            RunView(context),
            Overview(context),
        )
        self.addWidget(self.search)
        for screen in (self.run, self.overview):
            self.addWidget(screen)
            screen.loaded.connect(lambda screen=screen: self.setCurrentWidget(screen))
            screen.closed.connect(lambda: self.setCurrentWidget(self.search))
        self.search.opened.connect(self.open_run)
        self.overview.opened.connect(self.open_run)
        self.search.compared.connect(self.overview.compare)
        self.search.statistics_wanted.connect(self.overview.show_statistics)
        self.run.continue_wanted.connect(context.continue_wanted)

    def open_run(self, run_id: int) -> None:
        self.run.open_run(run_id)
