"""Many data sets: the spec, the runner, checkpoints, summaries and the comparison with print."""
