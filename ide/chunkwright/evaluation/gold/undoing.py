"""What the gold documents share: a state for each sentence, and the changes to it that can be undone."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Generic, TypeVar

State = TypeVar("State")


@dataclass(frozen=True, slots=True, eq=False)
class _Step(Generic[State]):
    index: int
    before: State
    after: State


class Revisable(ABC, Generic[State]):
    def __init__(self) -> None:
        self._states: dict[int, State] = {}
        self._done: list[_Step[State]] = []
        self._undone: list[_Step[State]] = []
        self._saved_at: _Step[State] | None = None

    @property
    def can_undo(self) -> bool:
        return bool(self._done)

    @property
    def can_redo(self) -> bool:
        return bool(self._undone)

    @property
    def modified(self) -> bool:
        return (self._done[-1] if self._done else None) is not self._saved_at

    def undo(self) -> int | None:
        """Gives the sentence that changed, if any did."""
        if not self._done:
            return None
        self._undone.append(step := self._done.pop())
        self._states[step.index] = step.before
        return step.index

    def redo(self) -> int | None:
        if not self._undone:
            return None
        self._done.append(step := self._undone.pop())
        self._states[step.index] = step.after
        return step.index

    @abstractmethod
    def _state(self, index: int) -> State: ...

    def _change(self, index: int, state: State) -> None:
        if state != (before := self._state(index)):
            self._done.append(_Step(index, before, state))
            self._undone.clear()
            self._states[index] = state

    def _note_saving(self) -> None:
        self._saved_at = self._done[-1] if self._done else None
