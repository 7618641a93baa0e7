"""From text to a syntax tree: the lexer, and a recursive-descent parser that recovers from errors."""
