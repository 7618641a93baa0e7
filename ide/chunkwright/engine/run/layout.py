"""The kernels' memory is one array of 64-bit integers, `m`. This is its map.

A record is an address, and its fields are offsets: `m[node + f.PARENT]`. Address 0 stands for none. A list is its
length followed by its cells. A symbol is the number of a text, from 1.
"""

# Registers. `NOTHING` is the empty list, and `NIL` the empty chain of pairs.
(NOTHING, NIL, TASK, STATUS, DETAIL, FUEL, STAMP, BUCKETS, BUCKET_MASK, INTERNED, EMPTY_TERM, DEAD) = range(12)
(TERMS_LEFT, DERIVING_LEFT, DERIVING_LIMIT, TERMS_LIMIT, WAYS_LIMIT, READINGS_LIMIT, DEPTH_LIMIT) = range(12, 19)
(LOOKS_LEFT, LOOKS_LIMIT, PASSES_LIMIT, GROWTH_LIMIT, MARKERS_LIMIT, WIDE_STATES, LONG) = range(19, 26)
(LEVELS, ROLE_TABLE, ARITY, BLANK, NO_ROLES, HEAD_NAME, TEXT_ROWS, TEXT_WIDTH, EPOCH, TRACING) = range(26, 36)
(LAST_STEP, SENTENCE, SENTENCES, FIRST_SENTENCE, WORDS_BEFORE, SERIAL, TOKEN, WORD_NODES, WORD_COUNT) = range(36, 45)
(MARKERS, FACES, LEVEL, SCAN, RULE_NOW, MATCH, MATCH_ROOT, ACTION, DEED, STEP, CHANGES, SET_TEXTS) = range(45, 57)
(PASS, RELINKED, LOW, HIGH, SCAN_SERIAL, NOTES, NOTE_MASK, WALKED, WANTED, WANTED_NODE, NESTED_CHANGE) = range(57, 68)
(BLAMED, PENDING_LINKS, LAST_PENDING, LINKS, LAST_LINK, SEEKERS, LAST_SEEKER) = range(68, 75)
(NARROWINGS, LAST_NARROWING, ROW, MOMENT, LOOKS_AROUND, WALKS, LOSSES, ARGUMENT) = range(75, 83)
"""The children of `ROW` are being scanned. Nodes remember the answers to the `WALKS` primitives that need a walk. Those
hold for one `MOMENT`, which ends with each change if any of them `LOOKS_AROUND`. Four cells are arguments."""
NEW_RULES = 86
"""Their prefilters. The input has a cell for each sentence after its bounds: 0 if it is to be run only if one of those
lets it through. The kernels leave the number of its matches there, or -1."""

# Regions. A region's register has its first free address, and is followed by those below.
# The heap lasts, the arena lasts a sentence, and the scratch and the pile are stacks. Python writes the inputs.
LIMIT, BASE, COMMITTED = 1, 2, 3
HEAP, ARENA, SCRATCH, PILE, FACES_OUT, REQUESTS, TOKENS_IN, BOUNDS_IN = range(88, 120, 4)
WORDS_OUT, ITEMS_OUT, LINKS_OUT, MATCHES_OUT, REPORTS, EVENTS, REGISTERS = range(120, 148, 4)

# A token has its number in the lexicon, the row of its form, the row of its lemmas or else a list of their rows, and a
# list with a bundle and the row of an xpos for each reading. A bundle that has yet to be interned is negative there.
WORD_ID, FORM_ROW, LEMMA_ROWS, MORPHOLOGY, TOKEN_SIZE = range(5)

IDLE, PREPARE, MAKE_TERM, INTERN, PARSE, DERIVE, LIST_TESTS, TAKE_READING = range(8)
# Why a kernel halts: for room in the region `DETAIL`, for texts, for machine code, or at a limit.
FULL, NEEDS_TEXTS, OUT_OF_FUEL, TOO_MANY_TERMS, TOO_MANY_WAYS, TOO_MANY_THREADS = range(1, 7)
TOO_MANY_READINGS, TOO_MANY_RESULTS, TOO_DEEP, TOO_MANY_MARKERS, TOO_MANY_STRETCHES, TOO_MANY_LOOKS = range(7, 13)
TEMPLATE_REPORT, UNSETTLED_REPORT = range(2)

# An interned list has this header before it. Its tag says what it stands for, and `VALUE` what was worked out for it.
CHAIN, TAG, LIST_MARK, VALUE, HEADER = -4, -3, -2, -1, 4
(PLAIN, PAIR, MOVE, LETTER, DERIVATIVE, UNION, BY_VALUES, SUCCESSOR, BUNDLE_LIST, EDIT, PROJECTION) = range(11)
(FACE, CARRIED, OUTCOME, LINK_KEY, RECIPE, CAPTURE_NOTE, NESTED_NOTE, AGREED_NOTE, RETAGGING, STATE_KEY) = range(11, 21)
TERM_KEY = STATE_KEY + 6
FIRST, REST = 1, 2
"""Of a pair."""

# A text has a row of bits for the tests that it passes. Symbols count up from 1, and the input's texts down from -1.
COLUMN, TAG_BIT, SUMMARY, BITS = range(4)
COLUMNS, WORD_BITS = 128, 62

# A bundle is an interned list of symbols: a category, then a slot for each feature that the grammar mentions.
CATEGORY_SLOT, LEMMA_SLOT, XPOS_SLOT, FORM_SLOT = 1, -1, -2, -3
# A reading never changes. `ORIGIN` says which of its head word's input readings it stands for, and `FROM` is the
# reading that an action made it from.
BUNDLE, LEMMA, XPOS, ORIGIN, FROM, ALLOWED, SUPPORTED, READING_SIZE = range(8)

# A node is a word, a phrase or a marker, or the root of a sentence or of a match. Its list of readings never changes.
# `TAGS` and `TEXTS` summarise the tests that it passes, and `ROW_TAGS` and `ROW_TEXTS` those that its children do.
WORD, PHRASE, MARKER, ROOT = range(4)
(READINGS, CATEGORY, TAGS, TEXTS, FORM, ROLES, KIND, PARENT, CHILDREN, COUNT, START, END, HEAD, SELF) = range(14)
(RULE, HEIGHT, ROW_TAGS, ROW_TEXTS, TIES, FIELDS, CACHE, FROZEN, DIRTY, EDITED, MARK, CAUSE) = range(14, 26)
PROFILE, VERDICT, PHRASE_BIT = 26, 27, 1 << 62
"""See `prefilter`; the last test on all readings, negated if one failed; what `TEXTS` has for a phrase."""
USED, LAYER, NAMED_HEAD, CHOSEN, NODE_SIZE = range(28, 33)
"""These hold only while a match acts. `LAYER` counts from 1, and `NAMED_HEAD` is the number of the step."""

# A primitive test: what it looks at, and up to three operands. A test is a branching program over those.
# It fails on a node whose `TEXTS` lack its `SIGN`, if it has one. On children, `CELL` lists what their row needs,
# and on a field it is the field's name. One that needs a walk has its number in `SHIFT`.
SOURCE, SLOT, CELL, SHIFT, SIGN, PRIMITIVE_MARK = range(6)
ON_SLOT, ON_FORM, ON_LEMMA, ON_XPOS, ON_ROLE, IS_WORD, IS_UNAMBIGUOUS = range(7)
ON_READINGS, ON_FIELD, ON_CHILDREN, ON_LEFT, ON_RIGHT = range(7, 12)
TEST_NUMBER, TEST_CODE, TEST_ALWAYS = range(3)

# A term: its kind and operands; a summary of the tests that it can start with; the rank of its empty way at each
# `2 * at_start + at_end`, or 0; and its states, by mode and `at_start`.
EMPTY, ANCHOR, ATOM, THEN, CHOICE, LOOP, MEET, NEITHER, NAMED, EXEMPT, AGREE = range(11)
TERM_KIND, A, B, C, STARTS, FLAGS, TERM_MARK, VERTEX, VERTEX_MARK, ENDINGS = range(10)
TERM_STATES, TERM_SIZE = ENDINGS + 4, ENDINGS + 10
AGREES, ANCHORED, ANYTHING = 1, 2, 1 << WORD_BITS
# A way is a rank and a move, and a move is what is left of the term, a chain of notes, and whether the item is free.
LEFT_OVER, MOVE_NOTES, FREE = 1, 2, 3
SPEC, AGREED, AGREED_FLAGS, OPENS, BINDS = 1, 2, 3, 1, 2
CAPTURE_SYMBOL, IS_FIELD, NESTED_PATTERN = 1, 2, 1
"""Of notes. A capture's note serves as its name, and says whether any rule reads it as a field."""

# A state gives the next state, or the ways of its one term, or the verdict of its one test.
TO_STATE, TO_WAYS, TO_VERDICT = range(3)
FAILS, PASSES = 1, 2
THREADS, MODE, AT_START, TESTS, SLOTS, ACCEPTS, COLUMN_MASK, TABLE = 0, 1, 2, 3, 4, 5, 7, 8
RULE_BITS = 22
"""A thread is a term, shifted by so much, and the index of its rule."""

# A compiled pattern, and a context's side whose captures are read. Only its `SIDE_LENGTH` far items, if not 0, bind.
TERM, AGREEING, CAPTURES, NAMES_HEAD = range(4)
BACK, SIDE_TERM, SIDE_PATTERN, SIDE_LENGTH = range(4)
# A rule has three lists of steps: for the row as the scan read it, for choosing among readings, and for acting.
NAME, PATTERN, CONTEXTS, SIDES, AGREEMENTS, SURVEYS, CHOICES, ACTS, NARROWS, READS_CONTEXT, SIFTS, CHANGED_IN = range(
    12
)
AGREEMENT_SPEC, COMPARED, MUST_CLASH, AGREEMENT_SIZE = range(4)
NEGATED, LEFT, RIGHT, CONTEXT_SIZE = range(4)
READS_ITEMS, READS_FIELDS = 1, 2
# `SCAN_BEHIND` lists the terms of the contexts on the side that the scan comes from.
SCAN_NEEDS, SCAN_PREFILTER, SCAN_RULES, SCAN_TERMS, SCAN_BEHIND, SCAN_SURVEYS, SCAN_SIFTS = range(7)
SHORTEST, BACKWARDS, STEPWISE, OWN_PREFILTER, LAST_RUN, SCAN_STATES = range(7, 13)
SCANS, PASSED_OVER, ON_TOP, IGNORING, IGNORED_NEEDS, REPEAT, REVERSIBLE, SECTION = range(8)
"""A section lists each scan after a place in the profile and a mask, of which it needs a bit."""

# A step has the number of its kernel, and an operand for each field of its action. A reference has a list of a capture
# and its fields. In a value, the last may be an attribute instead: a slot, and for a text the test that there is one.
OPCODE, OPERANDS = 0, 1
PATH, ATTRIBUTE, HAS_ATTRIBUTE = range(3)
# An assignment has a slot and a list of symbols, a reference or a text. A text lists references and negated symbols.
LITERAL, COPIED, COMPOSED = range(3)
ASSIGNED_SLOT, VALUE_KIND, ASSIGNED, ASSIGNMENT_SIZE = range(4)
# Python puts a text together from a recipe, in which each part is a kind and a list.
SYMBOLS_PART, WORDS_PART, LEMMAS_PART, XPOSES_PART = range(4)
# A table of frames lists tests on the lemma, each followed by its frames. A frame lists places, and a place slots.
SLOT_NAME, SLOT_TEST, RELATION, HEAD_FIRST, SIDE, WITHIN, SLOT_SPEC, OTHERWISE = range(8)

# A match covers the addresses from `MATCH_LOW` to `MATCH_HIGH` of its row's children, and sees those of `SEEN_LOW` on.
NEXT, MATCH_RULE, MATCH_LOW, MATCH_HIGH, SEEN_LOW, SEEN_HIGH, LATTICE, PATHS, CAPTURED, CAPTURED_END = range(10)
AMBIGUOUS, MATCH_STEP, MATCH_START, MATCH_SIZE = range(10, 14)
EFFECTIVE, FIRED_SIZE = 3, 4
"""The output has each match's rule, start and end, and whether it changed anything."""
CAPTURE_NAME, CAPTURE_NODE, CAPTURE_USED, CAPTURE_SIZE = range(4)

# A lattice has a layer for each item, then its edges. A vertex is the first edge that reached it.
LAYERS, LATTICE_END, FIRST_LAYER = 1, 2, 3
NODE, LABELS, EDGES, EDGES_END, BEST, LAYER_USED, SEEN, PICK, LAYER_SIZE = range(9)
SOURCE_VERTEX, LABEL, RANK, EDGE_MOVE, TARGET, LIVE, REACHED, USEFUL, OUTGOING, TWIN, OLD, CARRY, EDGE_SIZE = range(13)

# Events, for traces. Each has its kind and five numbers.
ROW_EVENT, MATCH_EVENT, ITEM_EVENT, EDGE_EVENT, CAPTURE_EVENT, DEED_EVENT, REMOVAL_EVENT = range(7)
FILL_EVENT, FILLED_EVENT, LEVEL_EVENT, EVENT_SIZE = 7, 8, 9, 6
STEPS, STEPS_AND_ROWS = 1, 2
