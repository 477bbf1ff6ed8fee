"""One fit in words, tables and figures."""
