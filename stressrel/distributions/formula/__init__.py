"""Formulas that users write: parsed, never run as code, and evaluated without losing the tails."""
