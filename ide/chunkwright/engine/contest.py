"""Shares out the dependents of one row among its heads, by their subcategorisation frames."""

from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from typing import NamedTuple

from chunkwright.language.frames import Frame, Slot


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
    denied: list[set[int]] = [set() for _ in seekers]
    choices = [_best(seeker, ()) for seeker in seekers]
    while losses := _contested(seekers, choices) or _circular(seekers, choices):
        for loser, dependent in losses:
            denied[loser].add(dependent)
        for loser in {loser for loser, _ in losses}:
            choices[loser] = _best(seekers[loser], denied[loser])
    # A winner that went on to another frame may have let go of what a loser wanted.
    heads = _heads(seekers, choices)
    for index, seeker in enumerate(seekers):
        if any(dependent not in heads for dependent in denied[index]):
            taken = heads.keys() - choices[index].dependents
            again = _best(seeker, taken | set(_above(seeker.position, heads)))
            if len(again.filled) > len(choices[index].filled):
                choices[index] = again
                heads = _heads(seekers, choices)
    return choices


def _best(seeker: Seeker, denied: Container[int]) -> Choice:
    choices = (_fill(frame, seeker, denied) for frame in seeker.frames)
    return max(choices, key=lambda choice: len(choice.filled), default=Choice((), {}))


def _fill(frame: Frame, seeker: Seeker, denied: Container[int]) -> Choice:
    """Places choose in order, nearest first. An earlier place moves on to another item if that fills one more."""
    options = [
        sorted(
            ((at, slot) for slot in place for at in seeker.offers[slot.name] if at not in denied),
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


def _contested(seekers: Sequence[Seeker], choices: Sequence[Choice]) -> list[tuple[int, int]]:
    """Each head that wants a dependent to which another is closer, with that dependent. The earlier head wins a tie."""
    claims = defaultdict(list)
    for index, choice in enumerate(choices):
        for at in choice.dependents:
            claims[at].append((abs(at - seekers[index].position), seekers[index].position, index))
    return [(index, at) for at, rivals in claims.items() for _, _, index in sorted(rivals)[1:]]


def _circular(seekers: Sequence[Seeker], choices: Sequence[Choice]) -> list[tuple[int, int]]:
    """For each ring of items that depend on each other, the claim on its first item."""
    heads = _heads(seekers, choices)
    firsts, done = set(), set[int]()
    for at in heads:
        path: dict[int, int] = {}
        while at in heads and at not in done:
            done.add(at)
            path[at], at = len(path), heads[at]
        if at in path:
            firsts.add(min(list(path)[path[at] :]))
    return [(index, at) for index, choice in enumerate(choices) for at in choice.dependents if at in firsts]


def _heads(seekers: Sequence[Seeker], choices: Sequence[Choice]) -> dict[int, int]:
    return {at: seeker.position for seeker, choice in zip(seekers, choices, strict=True) for at in choice.dependents}


def _above(position: int, heads: Mapping[int, int]) -> list[int]:
    chain = [position]
    while chain[-1] in heads:
        chain.append(heads[chain[-1]])
    return chain
