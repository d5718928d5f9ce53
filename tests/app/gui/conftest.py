"""A real window, offscreen."""

import gc

import pytest

from tests.conftest import NO_QT
from tests.support import missing

if NO_QT:
    collect_ignore_glob = ["test_*_page.py", "test_window*.py"]


@pytest.fixture
def desk(request, database):
    if NO_QT:
        missing(NO_QT)
    from tests.support.desk import Desk

    opened = Desk(database, request.getfixturevalue("qtbot"))
    yield opened
    opened.close()
    del opened
    # Here and now, or a later test's bench thread might be the one to free these widgets.
    gc.collect()
