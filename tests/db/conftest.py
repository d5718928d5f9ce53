import pytest


@pytest.fixture(params=["sqlite", "postgres"])
def location(request, tmp_path):
    """Of an empty database, of each kind in turn."""
    return (
        request.getfixturevalue("postgres_url")
        if request.param == "postgres"
        else tmp_path / "central.sqlite"
    )
