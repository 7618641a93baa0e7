"""Compiles an action's fields to the operands of its kernels. A field's name says what it holds."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any

from chunkwright.engine.compile.patterns import Patterns
from chunkwright.engine.run import layout as f
from chunkwright.language import limits
from chunkwright.language import patterns as p
from chunkwright.language import rules as r
from chunkwright.language.tables.frames import Frame, Frames, Slot
from chunkwright.model.memo import Memo


class Operands:
    """`read` collects the references that it has compiled."""

    def __init__(self, patterns: Patterns) -> None:
        self._patterns, self._machine, self._signature = patterns, patterns.machine, patterns.signature
        self.read: list[r.Ref] = []
        self._slots = Memo(self._slot)
        self._compilers: dict[str, Callable[[Any], int]] = {
            "after": int,
            "undo": int,
            "label": self._signature.category,
            "type": self._signature.names.__getitem__,
            "target": lambda ref: self._reference(ref) if ref else 0,
            "args": lambda refs: self._machine.put_list([self._reference(ref) for ref in refs]),
            "assignments": self._assignments,
            "features": self._unsettings,
            "test": lambda test: patterns.atom(test).address if test else 0,
            "old": bool,
            "new": bool,
            "appends": int,
            "copies": int,
            "part": int,
            "sources": bool,
            "slots": lambda slots: self._machine.put_list([self._text(text) for _, text in slots]),
            "frames": Memo(self._table).__getitem__,
        }

    def of(self, action: r.Action) -> list[int]:
        return [self._compilers[field.name](getattr(action, field.name)) for field in fields(action)]

    def _reference(self, ref: r.Ref, is_value: bool = False) -> int:
        self.read.append(ref)
        path = [self._patterns.capture(name) for name in (ref.capture, *ref.path)]
        for name in path[1:]:
            self._machine.m[name + f.IS_FIELD] = 1
        slot = self._signature.slot(ref.path[-1]) if is_value and ref.path else 0
        has = self._patterns.atom(p.Has(ref.path[-1])).address if slot in (f.LEMMA_SLOT, f.XPOS_SLOT) else 0
        return self._machine.put(self._machine.put_list(path), slot, has)

    def _text(self, text: r.Text) -> int:
        names = self._signature.names
        return self._machine.put_list(
            [-names[part] if isinstance(part, str) else self._reference(part, True) for part in text.parts]
        )

    def _assignments(self, assignments: r.Assignments) -> int:
        cells = []
        for name, value in assignments:
            if isinstance(value, tuple):
                symbols = dict.fromkeys(self._signature.names[p.fold(text, "")] for text in value)
                compiled = f.LITERAL, self._machine.put_list(list(symbols))
            else:
                compiled = (
                    (f.COPIED, self._reference(value, True))
                    if isinstance(value, r.Ref)
                    else (f.COMPOSED, self._text(value))
                )
            cells += [self._signature.slot(name), *compiled]
        return self._machine.put_list(cells)

    def _unsettings(self, features: tuple[str, ...]) -> int:
        """As assignments: of no symbol to a feature, and of the empty text to a lemma or an xpos."""
        slots, empty, put_list = map(self._signature.slot, features), self._signature.names[""], self._machine.put_list
        return put_list([cell for slot in slots for cell in (slot, f.LITERAL, put_list([empty * (slot < 0)]))])

    def _table(self, table: Frames) -> int:
        entries: list[tuple[p.Test, tuple[Frame, ...]]] = [*table.entries, (p.Always(), table.default)]
        put_list, cells = self._machine.put_list, []
        for test, frames in entries:
            lists = [put_list([put_list([self._slots[slot] for slot in place]) for place in frame]) for frame in frames]
            cells += [self._patterns.atom(test).address, put_list(lists)]
        return put_list(cells)

    def _slot(self, slot: Slot) -> int:
        names = self._signature.names
        return self._machine.put(
            names[slot.name],
            self._patterns.atom(slot.test).address,
            names[slot.relation],
            slot.head_first,
            {"before": -1, None: 0, "after": 1}[slot.side],
            min(slot.within or limits.FRAME_REACH, 1 << 40),
            self._machine.put_list(self._patterns.slots(slot.agreeing)),
            names[slot.otherwise] if slot.otherwise else 0,
        )
