"""The match that is acting: its items, under a root of their own, and the nodes that its captures and fields name."""

from chunkwright.engine.run import layout as f
from chunkwright.engine.run.lattice import supported
from chunkwright.engine.run.memory import Memory, begin, cells, copy, finish, push, stamp
from chunkwright.engine.run.nodes import children, is_within, push_field
from chunkwright.native import inline, kernel


@inline
def operand(m: Memory, index: int) -> int:
    """What the field with this index of the present action was compiled to."""
    return m[m[f.ACTION] + f.OPERANDS + index]


@inline
def captures(m: Memory, match: int) -> range:
    return range(m[match + f.CAPTURED], m[match + f.CAPTURED_END], f.CAPTURE_SIZE)


@inline
def enter(m: Memory, match: int) -> None:
    root = m[f.MATCH_ROOT]
    m[f.MATCH], m[f.RULE_NOW], m[f.NESTED_CHANGE] = match, m[match + f.MATCH_RULE], 0
    m[root + f.CHILDREN], m[root + f.COUNT] = m[match + f.MATCH_LOW], m[match + f.MATCH_HIGH] - m[match + f.MATCH_LOW]
    for cell in children(m, root):
        m[m[cell] + f.PARENT] = root
    if m[match + f.LATTICE]:
        for cell in range(m[match + f.SEEN_LOW], m[match + f.SEEN_HIGH]):
            m[m[cell] + f.LAYER] = cell - m[match + f.SEEN_LOW] + 1
        for capture in captures(m, match):
            node = m[capture + f.CAPTURE_NODE]
            m[node + f.USED] = m[capture + f.CAPTURE_USED]
            if m[capture + f.CAPTURE_NAME] == m[f.HEAD_NAME]:
                m[node + f.NAMED_HEAD] = m[f.STEP]


@inline
def leave(m: Memory, match: int) -> None:
    root = m[f.MATCH_ROOT]
    parent = m[root + f.PARENT]
    for cell in children(m, root):
        m[m[cell] + f.PARENT] = parent
    m[parent + f.ROW_TAGS] |= m[root + f.ROW_TAGS]
    m[parent + f.ROW_TEXTS] |= m[root + f.ROW_TEXTS]
    m[root + f.ROW_TAGS], m[root + f.ROW_TEXTS], m[f.MATCH], m[f.RULE_NOW] = 0, 0, 0, 0
    if m[match + f.LATTICE]:
        for cell in range(m[match + f.SEEN_LOW], m[match + f.SEEN_HIGH]):
            m[m[cell] + f.LAYER] = 0
        for capture in captures(m, match):
            m[m[capture + f.CAPTURE_NODE] + f.USED] = 0


@inline
def push_captured(m: Memory, name: int) -> None:
    last = 0
    for capture in captures(m, m[f.MATCH]):
        if m[capture + f.CAPTURE_NAME] == name and m[capture + f.CAPTURE_NODE] != last:
            last = m[capture + f.CAPTURE_NODE]
            push(m, f.PILE, last)


@kernel
def follow(m: Memory, nodes: int, path: int, length: int) -> int:
    """Finishes the list on top of the pile as the nodes to which the path's fields, up to `length`, lead from it."""
    for name in range(path + 2, path + 1 + length):
        top = m[f.PILE]
        for cell in range(nodes + 1, top):
            push_field(m, m[cell], m[name])
        count, m[f.PILE] = m[f.PILE] - top, nodes + 1
        copy(m, f.PILE, top, count)
    return finish(m, f.PILE, nodes)


@kernel
def named(m: Memory, path: int, length: int) -> int:
    """A list on the pile, for a capture and its first fields."""
    nodes = begin(m, f.PILE)
    push_captured(m, m[path + 1])
    return follow(m, nodes, path, length) if length > 1 else finish(m, f.PILE, nodes)


@kernel
def targets(m: Memory, reference: int) -> int:
    """A list on the pile. It lacks contexts' nodes, and those taken out. Without a reference, it has the match."""
    root = m[f.MATCH_ROOT]
    if not reference:
        nodes = begin(m, f.PILE)
        copy(m, f.PILE, m[root + f.CHILDREN], m[root + f.COUNT])
        return finish(m, f.PILE, nodes)
    nodes = named(m, m[reference + f.PATH], m[m[reference + f.PATH]])
    m[f.PILE] = nodes + 1
    for cell in cells(m, nodes):
        if is_within(m, m[cell], root):
            push(m, f.PILE, m[cell])
    return finish(m, f.PILE, nodes)


@kernel
def marked_targets(m: Memory, reference: int, mark: int) -> int:
    nodes = targets(m, reference)
    for cell in cells(m, nodes):
        m[m[cell] + f.MARK] = mark
    return nodes


@kernel
def used_readings(m: Memory, node: int) -> int:
    """Those that stem from the readings that the node's pattern could use. The list may be on the scratch, or empty."""
    if not m[node + f.USED]:
        return m[node + f.READINGS]
    mark = stamp(m)
    for cell in cells(m, m[node + f.USED]):
        m[m[cell] + f.SUPPORTED] = mark
    return supported(m, m[node + f.READINGS], mark)


@inline
def readable(m: Memory, node: int) -> int:
    """The used readings or, if none of those is left, all."""
    used = used_readings(m, node)
    return used if m[used] else m[node + f.READINGS]
