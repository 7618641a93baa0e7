"""One run over a corpus, a part at a time: feeds the kernels, answers when they halt, and keeps their output."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chunkwright.engine import limits, recipes
from chunkwright.engine.compile.intake import Tokens
from chunkwright.engine.compile.program import Program
from chunkwright.engine.retagging import retagged
from chunkwright.engine.run import layout as f
from chunkwright.engine.run.cascade import KERNELS
from chunkwright.language import rules as r
from chunkwright.model.analysis import Analysis, Nodes, RelationTable
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import Diagnostic
from chunkwright.model.faces import Faces, View, lists
from chunkwright.model.sentences import Template
from chunkwright.model.words import Ints

PART_WORDS, SLOW_PART_WORDS = 10_000, 100
"""For machine code, and for plain Python."""
_OUTPUTS = (f.WORDS_OUT, f.ITEMS_OUT, f.LINKS_OUT, f.MATCHES_OUT, f.EVENTS)


class Filled(NamedTuple):
    """A template. It is not `new` if an earlier pass of its level has recorded it."""

    sentence: int
    level: int
    step: int
    template: Template
    new: bool


class Unsettled(NamedTuple):
    """A repeated level gave up on a row, which these rules were still changing."""

    sentence: int
    level: int
    grew: bool
    rules: list[str]


class Job:
    """`corpus` has been prepared. With `last_step`, no later match of a sentence acts."""

    def __init__(
        self, cascade: r.Cascade, corpus: Corpus, tokens: Tokens, faces: Faces, tracing: int = 0, last_step: int = -1
    ) -> None:
        self.cascade, self.corpus, self.faces, self._tokens = cascade, corpus, faces, tokens
        self.done = 0
        self.match_counts: Ints = np.ones(len(corpus), np.int32)
        """For each sentence that is done, or -1 if it was passed over; for the others, whether they must be run."""
        self._new_rules: Sequence[tuple[r.Rule, r.Level]] = ()
        self.templates: list[Filled] = []
        self._unsettled: list[Unsettled] = []
        self._emitted: set[tuple[int, Template]] = set()
        self._output: dict[int, Ints] = {region: np.zeros(0, np.int32) for region in _OUTPUTS}
        self._sizes = dict.fromkeys(_OUTPUTS, 0)
        self._arity = max([2, *[len(it.args) for rule in cascade.rules for it in rule.actions if type(it) is r.Relate]])
        self._registers = {f.TRACING: tracing, f.LAST_STEP: last_step, f.ARITY: self._arity}

    def limit_to(self, due: NDArray[np.bool_], new_rules: Sequence[tuple[r.Rule, r.Level]]) -> None:
        """Passes over each sentence that is not due, and in whose words none of these rules can match."""
        self.match_counts[:], self._new_rules = due, new_rules

    @property
    def reporting(self) -> list[int]:
        """The sentences with a template, or with a level that did not settle."""
        return [each.sentence for each in self.templates] + [each.sentence for each in self._unsettled]

    def advance(self, program: Program, levels: list[int]) -> None:
        """Does some more sentences, unless the program has to be made anew first."""
        machine, bounds = program.machine, self.corpus.bounds[self.done :]
        size = PART_WORDS if KERNELS.ready() else SLOW_PART_WORDS
        bounds = bounds[: max(2, int(bounds.searchsorted(bounds[0] + size, "right")))]
        counts, prefilters = self.match_counts[self.done :], [program.prefilter(*it) for it in self._new_rules]
        self._tokens.load(program, self.corpus.word_ids[bounds[0] : bounds[-1]], bounds, counts[: len(bounds) - 1])
        place = {
            f.NEW_RULES: machine.put_list(prefilters),
            f.LEVELS: machine.put_list(levels),
            f.FIRST_SENTENCE: self.done,
            f.SENTENCE: 0,
            f.SENTENCES: len(bounds) - 1,
        }
        for register, value in (self._registers | place | {f.FACES: len(self.faces)}).items():
            machine.m[register] = value
        try:
            while machine.attempt(f.PARSE) is None and self._answer(program):
                pass
        except limits.TooLarge as error:
            self._blame(program, error)
            raise
        finally:
            self._collect(program)
            machine.drain(f.REQUESTS)
        done, first = machine.m[f.SENTENCE], machine.m[f.BOUNDS_IN + f.BASE] + len(bounds)
        counts[:done], self.done = machine.array[first : first + done], self.done + done
        program.first_size = program.first_size or machine.heap

    def _answer(self, program: Program) -> bool:
        """Whether the sentence can be started again."""
        machine = program.machine
        status, region, wanted = machine.m[f.STATUS], machine.m[f.DETAIL], machine.m[f.ARGUMENT]
        machine.roll_back()
        requests = machine.drain(f.REQUESTS).tolist()
        for key, rule in zip(requests[::2], requests[1::2], strict=True):
            if machine.m[key + f.VALUE]:
                continue
            machine.m[f.RULE_NOW], names, recipe = rule, self.faces.names, machine.cells(key)[1:]
            if machine.m[key + f.TAG] == f.RETAGGING:
                cells = self._retagged(program, *recipe)
            else:
                cells = [
                    names[it] for it in recipes.values(recipes.parts(recipe, self.faces, self.corpus.lexicon.words))
                ]
            cooked = machine.put(len(cells), *cells)
            machine.m[key + f.VALUE] = cooked
        if requests:
            program.tables.update()
        if status == f.FULL:
            self._collect(program)
            if region == f.HEAP and program.is_cluttered:
                return False
            if region == f.HEAP and machine.heap > limits.SENTENCE_CELLS:
                raise limits.refusal(status)
            machine.enlarge(region, wanted)
        elif not requests:
            raise limits.refusal(status)
        return True

    def _retagged(self, program: Program, step: int, number: int, *fields: int) -> list[int]:
        bundle, lemma, xpos, origin = fields
        action, word, machine = program.actions[step], self.corpus.lexicon.words[number], program.machine
        assert isinstance(action, r.Retag)
        tag, *values = machine.cells(bundle)
        (reading,) = self.faces.whole(word, [View(origin, max(lemma, 0), max(xpos, 0), tag, tuple(values))])
        made = retagged(action, word.form, reading)
        return [cell for each in made for cell in (fields if each == reading else self._tokens.made(each))]

    def _blame(self, program: Program, error: limits.TooLarge) -> None:
        m = program.machine.m
        rivals = program.machine.cells(m[m[f.SCAN] + f.SCAN_RULES]) if m[f.SCAN] else []
        if rule := m[f.RULE_NOW] or (len(rivals) == 1 and rivals[0]):
            error.rule = self.faces.names.seen[m[rule + f.NAME]]
        error.level = self.cascade.levels[m[f.LEVEL]].name

    def _collect(self, program: Program) -> None:
        machine, names = program.machine, self.faces.names.seen
        machine.roll_back()
        self.faces.add(machine.drain(f.FACES_OUT).tolist())
        share = (self.corpus.bounds.item(self.done + machine.m[f.SENTENCE]) + 1) / (len(self.corpus.word_ids) + 1)
        for region in _OUTPUTS:
            new, size = machine.drain(region), self._sizes[region]
            end = self._sizes[region] = size + len(new)
            if end > len(self._output[region]):  # With room for what the rest of the corpus is likely to give.
                old, self._output[region] = self._output[region], np.empty(int(end * min(1.2 / share, 200)), np.int32)
                self._output[region][:size] = old[:size]
            self._output[region][size:end] = new
        for kind, sentence, level, *rest in lists(machine.drain(f.REPORTS).tolist()):
            if kind == f.UNSETTLED_REPORT:
                self._unsettled.append(Unsettled(sentence, level, bool(rest[0]), [names[rule] for rule in rest[1:]]))
                continue
            template = self._template(program.actions[rest[1]], names[rest[2]], rest[3], lists(rest, 4))
            self.templates.append(Filled(sentence, level, rest[0], template, (sentence, template) not in self._emitted))
            if self.cascade.levels[level].repeat:
                self._emitted.add((sentence, template))

    def _template(self, action: r.Action, rule: str, at: int, slots: Iterator[Sequence[int]]) -> Template:
        assert isinstance(action, r.Emit)
        texts = [recipes.slot(recipes.parts(each, self.faces, self.corpus.lexicon.words)) for each in slots]
        filled = [(name, text) for (name, _), text in zip(action.slots, texts, strict=True) if text is not None]
        return Template(action.type, tuple(filled), rule, at)

    def output(self, region: int) -> Ints:
        return self._output[region][: self._sizes[region]]

    def analysis(self) -> Analysis:
        words, items, links = map(self.output, (f.WORDS_OUT, f.ITEMS_OUT, f.LINKS_OUT))
        return self.assembled(words, items, links, self.templates)

    def assembled(self, words: Ints, items: Ints, links: Ints, templates: Sequence[Filled]) -> Analysis:
        links = links.reshape(-1, 2 + self._arity)
        return Analysis(
            self.corpus,
            self.faces,
            words,
            Nodes._make(items.reshape(-1, len(Nodes._fields)).T),
            RelationTable(links[:, 0], links[:, 1], links[:, 2:]),
            self.output(f.MATCHES_OUT).reshape(-1, f.FIRED_SIZE),
            tuple((each.sentence, each.template) for each in templates if each.new),
            self.cascade.presentation,
            tuple(self._warnings()),
        )

    def _warnings(self) -> Iterator[Diagnostic]:
        for index in sorted({report.level for report in self._unsettled}):
            level, reports = self.cascade.levels[index], [each for each in self._unsettled if each.level == index]
            sentences, names = {each.sentence for each in reports}, {name for each in reports for name in each.rules}
            rules = [rule for rule in level.rules if rule.name in names]
            grew = any(each.grew for each in reports)
            limit = f"{limits.REPEAT_GROWTH} items a word" if grew else f"{limits.REPEAT_PASSES} passes"
            others = f" and {len(sentences) - 1} more" if len(sentences) > 1 else ""
            message = (
                f"level {level.name} does not settle, and stopped at {limit} in sentence "
                f"{self.corpus.skipped + min(sentences) + 1}{others}: still changing it: "
                + ", ".join(rule.name for rule in rules)
            )
            yield Diagnostic((rules[0] if rules else level).span, message, "warning")
