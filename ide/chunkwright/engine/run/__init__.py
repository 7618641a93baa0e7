"""The kernels, which take one sentence at a time through all levels, and never call back into Python.

From the bottom up: `layout` and `memory`; `derivatives`, `dfa`, `nodes` and `moves` for patterns; `lattice`,
`narrowing` and `comparing` for readings; `values`, `phrases`, `relations`, `frames` and `actions` for what a match
does; `matching`, `prefilter` and `scans`; and `cascade`, the entry point. `output` and `events` write the results.
"""
