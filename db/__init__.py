"""The archive: tables, migrations, the recorder and queries."""
