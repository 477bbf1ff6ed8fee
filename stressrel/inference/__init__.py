"""What the data say: every estimate and interval, for a batch of data sets at once."""
