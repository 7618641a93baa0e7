"""The one entry point of the kernels. It takes sentences through all levels, or does a small task for Python."""

from chunkwright.engine.run import layout as f
from chunkwright.engine.run.derivatives import letter_of, push_first_tests, term_of, ways_of
from chunkwright.engine.run.dfa import start_of, state_of
from chunkwright.engine.run.events import record
from chunkwright.engine.run.memory import Memory, begin, cells, intern, push, spend, take, zeros
from chunkwright.engine.run.moves import move
from chunkwright.engine.run.nodes import adopt, freeze, give_readings, new_node, new_reading
from chunkwright.engine.run.output import write_out
from chunkwright.engine.run.prefilter import lets_through, make_profile, profile_size
from chunkwright.engine.run.scans import run_level
from chunkwright.native import inline, kernel
from chunkwright.native.entry import EntryPoint


@kernel
def _read_words(m: Memory, count: int) -> int:
    """Gives the sentence's root."""
    root, row = new_node(m, f.ROOT, 0, count, -1), take(m, f.ARENA, count)
    node = m[f.WORD_NODES] = zeros(m, f.ARENA, count * f.NODE_SIZE)
    for word in range(count):
        token = m[f.TOKEN] + word * f.TOKEN_SIZE
        morphology, lemmas = m[token + f.MORPHOLOGY], m[token + f.LEMMA_ROWS]
        size = m[morphology] >> 1
        readings = take(m, f.ARENA, 1 + size)
        for origin in range(size):
            cell = morphology + 1 + 2 * origin
            if m[cell] < 0:
                m[cell] = intern(m, f.BUNDLE_LIST, -m[cell])
            lemma = lemmas if lemmas < 0 else m[lemmas + 1 + origin]
            m[readings + 1 + origin] = new_reading(m, m[cell], lemma, m[cell + 1], origin, 0)
        m[readings], m[row + word], m[node + f.SELF], m[node + f.ROLES] = size, node, node, m[f.NO_ROLES]
        m[node + f.START], m[node + f.END], m[node + f.HEAD] = word, word + 1, word
        m[node + f.FORM] = m[token + f.FORM_ROW]
        give_readings(m, node, readings)
        node += f.NODE_SIZE
    adopt(m, root, row, count)
    return root


@kernel
def _snapshot(m: Memory, root: int) -> None:
    write_out(m, root)
    frozen = freeze(m, root) if m[f.TRACING] == f.STEPS_AND_ROWS else 0
    items, links = m[f.ITEMS_OUT] - m[f.ITEMS_OUT + f.BASE], m[f.LINKS_OUT] - m[f.LINKS_OUT + f.BASE]
    record(m, f.LEVEL_EVENT, frozen, items, links, 0, 0)


@kernel
def _concerns_new_rules(m: Memory, root: int) -> bool:
    profile, found = take(m, f.SCRATCH, profile_size(m)), False
    make_profile(m, profile, root)
    for cell in cells(m, m[f.NEW_RULES]):
        found = found or lets_through(m, m[cell], profile, 0)
    m[f.SCRATCH] = profile
    return found


@inline
def _parse(m: Memory) -> None:
    """From the sentence `SENTENCE` on. The output of each is committed when it is whole."""
    bounds, levels = m[f.BOUNDS_IN + f.BASE], m[f.LEVELS]
    while m[f.SENTENCE] < m[f.SENTENCES]:
        first, end = m[bounds + m[f.SENTENCE]], m[bounds + m[f.SENTENCE] + 1]
        m[f.WORDS_BEFORE], m[f.WORD_COUNT] = first, end - first
        m[f.TOKEN] = m[f.TOKENS_IN + f.BASE] + (first - m[bounds]) * f.TOKEN_SIZE
        m[f.ARENA], m[f.TERMS_LEFT], m[f.SERIAL] = m[f.ARENA + f.BASE], m[f.TERMS_LIMIT], m[f.SERIAL] + 1
        m[f.STEP] = m[f.MARKERS] = m[f.SET_TEXTS] = m[f.NOTE_MASK] = m[f.MATCH] = m[f.RULE_NOW] = m[f.SCAN] = 0
        m[f.PENDING_LINKS] = m[f.LAST_PENDING] = m[f.LINKS] = m[f.SEEKERS] = m[f.NARROWINGS] = m[f.LEVEL] = 0
        m[f.MATCH_ROOT] = new_node(m, f.ROOT, 0, 0, -1)
        m[f.CHANGES] += 1
        spend(m, 10 * (end - first))
        root, due = _read_words(m, end - first), bounds + m[f.SENTENCES] + 1 + m[f.SENTENCE]
        if not m[due] and not _concerns_new_rules(m, root):
            m[due], m[f.SENTENCE] = -1, m[f.SENTENCE] + 1
            continue
        for index in range(m[levels]):
            if m[f.TRACING]:
                _snapshot(m, root)
            m[f.LEVEL] = index
            run_level(m, m[levels + 1 + index], root)
        if m[f.TRACING]:
            _snapshot(m, root)
        else:
            write_out(m, root)
        for region in range(f.WORDS_OUT, f.REGISTERS, 4):
            m[region + f.COMMITTED] = m[region]
        m[due], m[f.SENTENCE] = m[f.STEP], m[f.SENTENCE] + 1


@kernel
def run(m: Memory) -> int:
    """Does the `TASK`."""
    task, a, b, c, d = m[f.TASK], m[f.ARGUMENT], m[f.ARGUMENT + 1], m[f.ARGUMENT + 2], m[f.ARGUMENT + 3]
    if task == f.PARSE:
        _parse(m)
    elif task == f.MAKE_TERM:
        return term_of(m, a, b, c, d)
    elif task == f.INTERN:
        return intern(m, a, b)
    elif task == f.TAKE_READING:
        return move(m, start_of(m, a, f.TO_WAYS, b), c, d)
    elif task == f.DERIVE:
        return ways_of(m, a, letter_of(m, b))
    elif task == f.LIST_TESTS:
        tests = begin(m, f.SCRATCH)
        push(m, f.SCRATCH, a)
        push_first_tests(m, tests, -1)
        return tests
    elif task == f.PREPARE:
        m[f.EMPTY_TERM] = term_of(m, f.EMPTY, 0, 0, 0)
        m[f.DEAD] = state_of(m, begin(m, f.SCRATCH), f.TO_STATE, 0)
    return 0


KERNELS = EntryPoint(run)
