"""Whole machines, and the jobs that run on them."""
