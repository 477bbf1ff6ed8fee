"""Results for people: one table type, a writer for each format, plots and pages."""
