"""Says what the kernels did, and why a rule did not match: traces, why-not and drawings of automata."""
