"""Step 3, from cells to roles: what each column holds, and which sample it describes."""
