"""Abrasive wear of an interstage seal."""
