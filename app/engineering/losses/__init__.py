"""The structure of a stage's hydraulic losses."""
