"""The diagnosis of wear: its files, what it keeps in the archive, and its report."""
