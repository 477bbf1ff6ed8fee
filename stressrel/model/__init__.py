"""What is true: families, censoring schemes, the sample, and R from parameters."""
