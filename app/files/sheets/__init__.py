"""From the cells of a sheet to the tests that it holds. `app.files.tables` is the way in."""
