"""A simulation study, from its spec to its figures.

`spec` lists the keys, and `design` reads them into cells (`grid`) and tables (`layout`). `runner`
simulates the cells, `summary` adds their blocks up, and `saved` describes the files of a run.
"""
