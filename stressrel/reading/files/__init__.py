"""Step 1, from bytes to cells: a file or a data frame becomes a table of text."""
