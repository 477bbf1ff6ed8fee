"""Step 4, from roles to samples: the numbers of each sample, and whose sample it is."""
