"""One data set: reading it, choosing and checking a model, planning a test."""
