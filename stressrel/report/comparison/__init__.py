"""A comparison with print."""
