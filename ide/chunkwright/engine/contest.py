"""Shares out the dependents of one row among its heads, by their subcategorisation frames."""

from collections import deque
from collections.abc import Container, Mapping, Sequence
from typing import NamedTuple

from chunkwright.language.tables.frames import Frame, Slot

_LONGEST_CHAIN = 200


class Seeker(NamedTuple):
    """A head at `position`. `offers` gives, by slot name, the positions of the items that could fill that slot."""

    position: int
    frames: tuple[Frame, ...]
    offers: Mapping[str, Sequence[int]]


class Choice(NamedTuple):
    """A frame, and for each of its filled places the dependent's position and the slot that took it."""

    frame: Frame
    filled: dict[int, tuple[int, Slot]]

    @property
    def dependents(self) -> list[int]:
        return [position for position, _ in self.filled.values()]


def share_out(seekers: Sequence[Seeker]) -> list[Choice]:
    """Each head's choice, such that no item has two heads or comes to depend on itself."""
    contest = _Contest(seekers)
    waiting = deque(range(len(seekers)))
    queued = set(waiting)
    while waiting:
        index = waiting.popleft()
        queued.remove(index)
        for loser in contest.take(index, contest.best(index, challenging=True)):
            if loser not in queued:
                queued.add(loser)
                waiting.append(loser)
    # A winner that went on to another frame may have let go of what a loser wanted.
    for index in range(len(seekers)) if contest.released else ():
        again = contest.best(index, challenging=False)
        if len(again.filled) > len(contest.choices[index].filled):
            contest.take(index, again)
    return contest.choices


class _Contest:
    """Heads are known by their index, and items by their position. A head never challenges again for what it lost."""

    def __init__(self, seekers: Sequence[Seeker]) -> None:
        self.seekers = seekers
        self.choices = [Choice((), {})] * len(seekers)
        self.released = False
        self._holders: dict[int, int] = {}
        self._lost: set[tuple[int, int]] = set()
        self._governing: set[int] = set()

    def best(self, index: int, challenging: bool) -> Choice:
        """Among the items that are free or its own and, if `challenging`, those of heads that are further away."""
        seeker, holders = self.seekers[index], self._holders
        open_to_it = {at for offers in seeker.offers.values() for at in offers}
        if challenging:
            open_to_it = {at for at in open_to_it if (index, at) not in self._lost and self._beats(index, at)}
        else:
            open_to_it = {at for at in open_to_it if holders.get(at, index) == index}
        while True:
            choices = [_fill(frame, seeker, open_to_it) for frame in seeker.frames]
            choice = max(choices, key=lambda choice: len(choice.filled), default=Choice((), {}))
            if self._governing.isdisjoint(choice.dependents):
                return choice
            above = self._above(index)
            if above.isdisjoint(choice.dependents):
                return choice
            open_to_it -= above

    def take(self, index: int, choice: Choice) -> list[int]:
        """Gives the heads that lose a dependent by it."""
        for at in self.choices[index].dependents:
            if self._holders.get(at) == index and at not in choice.dependents:
                del self._holders[at]
                self.released = True
        losses = [(self._holders[at], at) for at in choice.dependents if self._holders.get(at, index) != index]
        self._lost.update(losses)
        self._holders.update(dict.fromkeys(choice.dependents, index))
        self._governing.add(self.seekers[index].position)
        self.choices[index] = choice
        return [loser for loser, _ in losses]

    def _beats(self, index: int, at: int) -> bool:
        """Whether the head is closer to the item than its holder is. The earlier head wins a tie."""
        rival = self._holders.get(at, index)
        own, other = self.seekers[index].position, self.seekers[rival].position
        return (abs(at - own), own, index) <= (abs(at - other), other, rival)

    def _above(self, index: int) -> set[int]:
        """The items that a head depends on. Where the chain is too long to follow, any other head might be one."""
        position, chain = self.seekers[index].position, set[int]()
        while position in self._holders:
            if len(chain) == _LONGEST_CHAIN:
                offered = {at for offers in self.seekers[index].offers.values() for at in offers}
                return {at for at in offered & self._governing if self._holders.get(at) != index}
            position = self.seekers[self._holders[position]].position
            chain.add(position)
        return chain


def _fill(frame: Frame, seeker: Seeker, open_to_it: Container[int]) -> Choice:
    """Places choose in order, nearest first. An earlier place moves on to another item if that fills one more."""
    options = [
        sorted(
            ((at, slot) for slot in place for at in seeker.offers[slot.name] if at in open_to_it),
            key=lambda option: (abs(option[0] - seeker.position), option[0]),
        )
        for place in frame
    ]
    holders: dict[int, int] = {}
    filled: dict[int, tuple[int, Slot]] = {}

    def seat(place: int, tried: set[int]) -> bool:
        for at, slot in sorted(options[place], key=lambda option: option[0] in holders):
            if at not in tried:
                tried.add(at)
                if at not in holders or seat(holders[at], tried):
                    holders[at], filled[place] = place, (at, slot)
                    return True
        return False

    for place in range(len(frame)):
        seat(place, set())
    return Choice(frame, filled)
