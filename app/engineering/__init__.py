"""The lab engineer's tools, hydraulic losses and seal wear, for the commands and the window."""
