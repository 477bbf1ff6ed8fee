"""Step 2, from cells to specimens: the rows that are summaries or are not wanted are dropped."""
