"""Fits that minimise something other than the likelihood: a distance, or a gap between moments."""
