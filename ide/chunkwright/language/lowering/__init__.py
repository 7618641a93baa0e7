"""From the syntax tree to a `Cascade`: names are resolved, definitions expanded and shorthand rewritten."""
