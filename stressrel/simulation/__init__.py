"""Simulating blocks of replications: the experiment, its measures, workers and checkpoints."""
