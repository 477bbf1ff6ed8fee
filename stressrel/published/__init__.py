"""Comparing a run with the values that a paper prints."""
