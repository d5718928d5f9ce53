"""An acceptance test on a stand."""
