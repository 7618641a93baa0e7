"""What the grammar that results are compared with made of the current sentence."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from chunkwright.gui.workspace.state import Past, Place
from chunkwright.model.errors import ChunkwrightError
from chunkwright.model.sentences import Phrase, Presentation, Relation, Sentence, Template

if TYPE_CHECKING:
    from chunkwright.engine import Engine

T = TypeVar("T")


class Turnover(NamedTuple, Generic[T]):
    gone: Sequence[T]
    new: Sequence[T]


class Earlier(NamedTuple):
    """An analysis that differs from today's. `words` are those whose readings do."""

    since: str
    sentence: Sentence
    presentation: Presentation
    phrases: Turnover[Phrase]
    relations: Turnover[Relation]
    templates: Turnover[Template]
    words: Sequence[int]


class Hindsight:
    """Serves one lane. An edit leaves the past as it was, so the sentence is not parsed again."""

    def __init__(self) -> None:
        self._engine: Engine | None = None
        self._place: Place | None = None
        self._sentence: Sentence | None = None

    def earlier(self, past: Past | None, engine: Engine, place: Place, now: Sentence) -> Earlier | None:
        from chunkwright.engine import Engine

        if past is None or past.cascade is None or past.cascade is engine.cascade:
            return None
        if self._engine is None or self._engine.cascade is not past.cascade:
            self._engine, self._place = Engine(past.cascade, self._engine or engine), None
        if self._place != place:
            self._place, self._sentence = place, None
            with suppress(ChunkwrightError):  # The earlier grammar may go past a limit.
                self._sentence = self._engine.parse(place.corpus.select([place.index]))[0]
        return _compared(past.since, self._sentence, now, past.cascade.presentation) if self._sentence else None


def _compared(since: str, was: Sentence, now: Sentence, presentation: Presentation) -> Earlier | None:
    if len(was.tokens) != len(now.tokens):
        return None
    phrases = _turnover(was.phrases, now.phrases, lambda it: (it.label, it.start, it.end, it.head, frozenset(it.feats)))
    relations = _turnover(was.relations, now.relations, lambda it: (it.type, it.args))
    templates = _turnover(was.templates, now.templates, lambda it: (it.type, it.slots))
    words = [at for at, word in enumerate(was.tokens) if set(word.readings) != set(now.tokens[at].readings)]
    changed = any((*phrases, *relations, *templates, words))
    return Earlier(since, was, presentation, phrases, relations, templates, words) if changed else None


def _turnover(was: Iterable[T], now: Iterable[T], key: Callable[[T], Hashable]) -> Turnover[T]:
    had, has = ({key(it): it for it in side} for side in (was, now))
    return Turnover(
        [it for own, it in had.items() if own not in has], [it for own, it in has.items() if own not in had]
    )
