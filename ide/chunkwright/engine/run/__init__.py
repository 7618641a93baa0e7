"""The kernels, which take one sentence at a time through all levels, and never call back into Python.

From the bottom up: `layout` and `memory`; `derivatives` and `dfa` for patterns; `nodes`, `lattice` and `narrowing` for
readings; `values`, `phrases`, `relations`, `frames` and `actions` for what a match does; `matching` and `scans`; and
`cascade`, the entry point. `output` and `events` write the results.
"""
