"""Fits by minimum distance and by the method of moments, which do not use the likelihood."""
