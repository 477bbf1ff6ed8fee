"""A study's tables, figures and page, and the folder that holds them."""
