"""The distribution type, its wrappers, the families, and R for two distributions."""
