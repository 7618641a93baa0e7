"""How large a grammar may be. Each limit is far above what a real grammar needs."""

NESTING = 100
EXPANDED_NESTING = 200
REPEAT = 1_000
PATTERN_SIZE = 100_000
GRAMMAR_SIZE = 2_000_000
REGEX_LENGTH = 100_000
INCLUDE_DEPTH = 32
INCLUDES = 1_000
FILE_BYTES = 200_000_000
ERRORS = 100
READINGS = 10_000
FRAME_SLOTS = 12
FRAME_REACH = 50
"""How many items away a slot looks, unless it has a `within` of its own."""
