"""Schemes: how a test turns lifetimes into a sample. `base.py` says what each one must do."""
