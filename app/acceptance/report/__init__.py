"""Acceptance runs as tables, plots, JSON and the protocol. Nothing here decides a verdict."""
