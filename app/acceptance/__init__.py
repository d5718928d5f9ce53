"""Acceptance tests: the job, its record, and the ways to make, keep and show one."""
