"""Stress-strength reliability from censored life tests."""
