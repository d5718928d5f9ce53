"""Procedures and interlocks. Nothing here knows of Qt or of the simulator."""
