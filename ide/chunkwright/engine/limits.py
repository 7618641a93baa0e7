"""Where the engine stops rather than run out of time or memory. docs/limits.md lists these for users."""

import sys

REPEAT_PASSES = 100
REPEAT_GROWTH = 100
"""A repeated level gives up on a row after so many passes, or with so many items for each word."""

ROW_GROWTH = 400
PHRASE_DEPTH = 250
READINGS = 20_000
"""Of one item, or of one position within a match."""

VALUE_LENGTH = 1_000_000
"""The characters in all the texts that one assignment puts together."""

TABLE_CELLS = 8_000_000
TABLE_STATES = 30_000
TABLE_THREADS = 2_000_000
"""A table that reaches any of these sizes is emptied, and filled again as needed."""

WAYS = 20_000
"""The threads of one state, beyond ten for each rule."""

TERMS = 1_000_000
"""The parts of all automaton states that one run may make."""

DERIVING = 20_000_000
"""The steps that working out derivatives may take in one walk or one match."""

IF_LOOKS = 2_000_000_000
IF_ITEMS = 1_000_000
"""The items that a scan's `if`s may look at, and may work out anew, beyond a share for each item of its rows."""

REGEX_SECONDS = 2.0
"""For one regular expression on one text, and beyond 0.1 ms a text on many."""

STREAM_ITEMS = 100_000
KEPT_ITEMS = 1_500_000
"""With more distinct items than this, the engine starts afresh: before another text, or even before the same."""

# Patterns and phrases are walked by recursion, a few frames a level. Python's own frames use no C stack.
sys.setrecursionlimit(max(sys.getrecursionlimit(), 10_000))


class TooLarge(Exception):
    """Past a limit. Whoever knows the rule at fault turns this into a `GrammarError`."""

    rule = ""
    level = ""
