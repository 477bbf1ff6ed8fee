"""Schemes: how a test turns lifetimes into a sample."""
