"""Tables of data as people save them.

`delimited` and `xlsx` cut a file into `rows` of text, `sheet` finds the header and the columns,
`roles` says which column is which, `cells` and `dates` read a column, and `nodes` puts the
rows in order. What a cell looks like is defined once, in `spelling`.
"""
