"""Turns the recording of one sentence into a trace."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from chunkwright.engine.explain.items import Scene
from chunkwright.engine.explain.recording import Deed, Filling, Match, Recording, recorded
from chunkwright.engine.runner import Runner
from chunkwright.language import rules as r
from chunkwright.language.printing import show_action
from chunkwright.model.corpus import Corpus
from chunkwright.model.sentences import Sentence, Template
from chunkwright.model.trace import Effect, LevelTrace, Removal, SeenItem, Step, Trace


def trace(engine: Runner, corpus: Corpus, index: int, upto: str | None) -> Trace:
    count = engine.levels_through(upto)

    def after(step: int) -> Sentence:
        with recorded(engine, corpus, index, upto, rows=False, last_step=step) as again:
            return again.sentence(count)

    with recorded(engine, corpus, index, upto, rows=False) as recording:
        steps, templates = defaultdict(list), defaultdict(list)
        for filled in recording.job.templates:
            templates[filled.step].append(filled.template)
        for number, match in enumerate(recording.matches, 1):
            captures = {name: tuple(spans.values()) for name, spans in match.captures.items()}
            made, level = iter(templates[number]), engine.cascade.levels[match.level].name
            effects = [_effect(deed, made, recording.scene) for deed in match.deeds.values()]
            effects += [_filled(filling, recording.scene) for filling in match.fillings]
            steps[match.level].append(
                Step(level, match.rule, *match.span, items_of(match), captures, tuple(effects), partial(after, number))
            )
        levels, given = [], recording.sentence(0)
        sentence = given
        for number, own in enumerate(engine.cascade.levels[:count]):
            sentence = recording.sentence(number + 1) if steps[number] else sentence
            levels.append(LevelTrace(own.name, tuple(steps[number]), sentence))
        return Trace(given, tuple(levels), tuple(removals(recording)))


def items_of(match: Match) -> tuple[SeenItem, ...]:
    return tuple(
        item.seen(moves, used, first.captures)
        if first
        else SeenItem(item.kind, item.start, item.end, item.whole(), ignored=True)
        for item, used, first, moves in match.taken
    )


def removals(recording: Recording) -> Iterator[Removal]:
    for item, kept, step in sorted(recording.losses, key=lambda loss: (loss.match, loss.item.start, -loss.item.end)):
        left, label = set(item.whole(kept)), item.label if item.kind == "phrase" else None
        for reading in item.whole() if item.kind != "marker" else ():
            if reading not in left:
                yield Removal(item.start, item.end, label, reading, recording.matches[step].rule, step)


def _effect(deed: Deed, templates: Iterator[Template], scene: Scene) -> Effect:
    spans = deed.spans
    first, end = min(first for first, _ in spans), max(end for _, end in spans)
    words = ", ".join(scene.quoted(*span) for span in spans if span[0] < span[1]) or "a marker"
    keyword = type(deed.action).__name__.lower()
    match deed.action:
        case r.Group(label):
            text = f"{words} becomes {label}"
        case r.Extend():
            text = f"the phrase grows to {words}"
        case r.Keep():
            text = f"{scene.quoted(first, end)} keeps the readings that fit"
        case r.KeepAgreeing():
            keyword, text = "keep", f"{words} keep the readings that agree"
        case r.Insert(label):
            place = f"after {scene.quoted(first - 1, first)}" if first else "at the start"
            text = f"marker {label} goes in {place}"
        case r.Delete():
            text = "a marker is deleted" if len(spans) == 1 else f"{len(spans)} markers are deleted"
        case r.Relate(kind, _, undo):
            keyword = "unrelate" if undo else keyword
            text = f"{kind}({words})" + " is taken back" * undo
        case r.Emit(kind):
            text = f"{kind}({', '.join(f'{name}=“{value}”' for name, value in next(templates).slots)})"
        case _:
            text = f"{show_action(deed.action)} on {words}"
    return Effect(keyword, text, first, end)


def _filled(filling: Filling, scene: Scene) -> Effect:
    assert isinstance(filling.action, r.Fill)
    frame, head = " ".join(map("|".join, filling.frame)), scene.quoted(filling.head, filling.head + 1)
    links = [f"{kind}({', '.join(scene.quoted(at, at + 1) for at in words)})" for kind, words in filling.links]
    text = f"{head} takes the frame “{frame}”: {', '.join(links) or 'nothing fills it'}"
    words = [filling.head, *(at for _, words in filling.links for at in words)]
    text = text if frame else f"{head} has no frame in {filling.action.frames.name}"
    return Effect("fill", text, min(words), max(words) + 1)
