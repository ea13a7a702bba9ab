"""From files to a line, in stages: `files`, `cells`, `layout`, `tables` and `assembly`. line.py runs them."""
