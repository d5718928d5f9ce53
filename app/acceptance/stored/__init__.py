"""Acceptance runs in the archive: storing, reviewing and verifying them."""
