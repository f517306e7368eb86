"""Tables of data as people save them.

`delimited` and `xlsx` cut a file into `rows` of text, `header` finds the table among them and
`sheet` gives its columns. `roles` says which column is which, `cells` and `dates` read one, and
`nodes` and `arguments` turn them into what a constructor takes. What a cell looks like is
defined once, in `spelling`, and what a heading means in `headings`.
"""
