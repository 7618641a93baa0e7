"""Where the engine stops rather than run out of time or memory. docs/limits.md lists these for users."""

from chunkwright.engine.run import layout as f

REPEAT_PASSES = 100
REPEAT_GROWTH = 100
"""A repeated level gives up on a row after so many passes, or with so many items for each word."""

ROW_GROWTH = 400
PHRASE_DEPTH = 250
READINGS = 20_000
"""Of one item, or of one position within a match."""

VALUE_LENGTH = 1_000_000
"""The characters in all the texts that one assignment puts together."""

TABLE_STATES = 30_000
"""Further states get no column for each category, which makes them smaller and slower."""
KEPT_CELLS = 12_000_000
SENTENCE_CELLS = 100_000_000
"""Beyond the first size, what has been learned of the automata is dropped. One sentence may reach the second."""
KEPT_NAMES = 200_000
"""With more names or faces than this, the next run starts afresh."""

WAYS = 20_000
"""The threads of one state, beyond ten for each rule."""

TERMS = 1_000_000
"""The parts of all automaton states that one sentence may make."""

DERIVING = 20_000_000
"""The steps that working out derivatives may take in one scan."""

IF_LOOKS = 100_000_000
"""The items that a scan's `if`s, and contexts that are tests, may look at, beyond a share for each item of its row."""

LONG_WALK = 32
"""A longer walk leaves notes."""

REGEX_SECONDS = 2.0
"""For one regular expression on one text, and beyond 0.1 ms a text on many."""


class TooLarge(Exception):
    """Past a limit. Whoever knows the rule at fault turns this into a `GrammarError`."""

    rule = ""
    level = ""


def registers() -> dict[int, int]:
    return {
        f.PASSES_LIMIT: REPEAT_PASSES,
        f.GROWTH_LIMIT: REPEAT_GROWTH,
        f.MARKERS_LIMIT: ROW_GROWTH,
        f.DEPTH_LIMIT: PHRASE_DEPTH,
        f.READINGS_LIMIT: READINGS,
        f.WIDE_STATES: TABLE_STATES,
        f.WAYS_LIMIT: WAYS,
        f.TERMS_LIMIT: TERMS,
        f.DERIVING_LIMIT: DERIVING,
        f.LOOKS_LIMIT: IF_LOOKS,
        f.LONG: LONG_WALK,
    }


def refusal(status: int) -> TooLarge:
    """For a kernel that halted at a limit."""
    causes = {
        f.FULL: "one match needs too many states of its automaton",
        f.TOO_MANY_TERMS: f"its automaton grows past {TERMS:,} parts",
        f.TOO_MANY_WAYS: "it can take one word in too many ways: use * or + for long optional runs",
        f.TOO_MANY_THREADS: f"a match can go on in more than {WAYS:,} ways: use * or + for long runs",
        f.TOO_MANY_READINGS: f"it gives an item more than {READINGS:,} readings",
        f.TOO_MANY_RESULTS: "a match has too many different results",
        f.TOO_DEEP: f"it nests phrases more than {PHRASE_DEPTH} deep",
        f.TOO_MANY_MARKERS: f"it makes more than {ROW_GROWTH} markers for each word",
        f.TOO_MANY_STRETCHES: "`if agree` has too many stretches to try: capture less, or bound its context",
        f.TOO_MANY_LOOKS: "its tests look at too many neighbours: bound their contexts",
    }
    return TooLarge(causes[status])
