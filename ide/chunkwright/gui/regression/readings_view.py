"""How well the grammar chooses among a tagger's readings, and the rules that killed right ones."""

from typing import NamedTuple

from chunkwright.engine import Engine
from chunkwright.evaluation.scoring.readings import Loss, ReadingScore, context_of, score_readings, show_briefly
from chunkwright.formats.core.notation import show_readings
from chunkwright.gui.jobs import TESTS
from chunkwright.gui.regression.view import ResultsView
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.controls import side_by_side
from chunkwright.gui.widgets.hint import Hinted
from chunkwright.gui.widgets.linked_table import LinkedTable
from chunkwright.gui.widgets.plain import PlainLabel, counted
from chunkwright.gui.widgets.table import Column
from chunkwright.gui.workspace.state import Place, Selection
from chunkwright.model.corpus import Corpus, is_retagged
from chunkwright.model.errors import Progress

JOB = "readings"
NOT_RETAGGED = "This needs a tagged text that is opened with a tagger, and with “Tag afresh” ticked."


class Scored(NamedTuple):
    engine: Engine
    corpus: Corpus
    upto: str | None
    score: ReadingScore


class Killer(NamedTuple):
    rule: str
    losses: list[Loss]


def retagged_corpus(session: Session) -> Corpus | None:
    """The gold that is being scored, or else the open text."""
    gold = session.evaluator.gold
    corpora = (gold.source.corpus if gold else None, session.workspace.corpus)
    return next((it for it in corpora if it and is_retagged(it)), None)


class ReadingsView(ResultsView):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._scored: Scored | None = None
        self.summary = PlainLabel(wrap=True)
        self.summary.setIndent(3)
        killers: list[Column[Killer]] = [
            Column("Killed", lambda it: f"{len(it.losses):,}", 6, True),
            Column("Rule", lambda it: it.rule),
        ]
        losses: list[Column[Loss]] = [
            Column("Sentence", lambda it: f"{it.sentence + 1:,}", 7, True),
            Column("Word", lambda it: self._context(it, 2), tip=lambda it: self._context(it, 10)),
            Column("Right reading", lambda it: show_briefly([it.right]), 16, tip=lambda it: show_readings([it.right])),
            Column("Left with", lambda it: show_briefly(it.left), 18, tip=lambda it: show_briefly(it.left)),
            Column("", lambda it: "Debug", 6, tip=lambda it: "Open the debugger at the rule that killed it (Enter)"),
        ]
        self.rules = LinkedTable("Rules that killed right readings", killers, 1)
        self.losses = LinkedTable("Words that lost their right reading", losses, 1, {4: self._debug})
        self.page = Hinted(side_by_side((self.rules, 22), (self.losses, 78)))
        self.lay_out(self.page, self.summary, wide=self.summary)
        self.setFocusProxy(self.rules)
        self.rules.on_current(self._show_losses)
        self.rules.on_enter(lambda: session.show_rule(self.rules.current().rule))
        for signal in (self.rules.chosen, self.rules.walked):
            signal.connect(lambda: session.show_rule(self.rules.current().rule, focus=False))
        for signal in (self.losses.chosen, self.losses.walked):
            signal.connect(lambda: session.go_to(*self._spot(self.losses.current())))
        self.losses.on_enter(lambda: self._debug(self.losses.current()))
        self.follow(self._work_out, self.evaluator.changed, session.corpus_changed)

    def _work_out(self) -> None:
        results, corpus, old = self.evaluator.results, retagged_corpus(self.session), self._scored
        if old and old.corpus is not corpus:
            self._take(None)
        if results is None or corpus is None:
            self.session.jobs.cancel(JOB)
            self.page.set_hint(self.waiting() or NOT_RETAGGED)
            return
        engine, level = results.run.engine, self.evaluator.scoring.level
        upto = level if any(it.name == level for it in engine.cascade.levels) else None
        if self._scored is None:
            self.page.set_hint("Scoring the readings…")
        elif self._scored[:3] == (engine, corpus, upto):
            return

        def work(progress: Progress) -> Scored:
            return Scored(engine, corpus, upto, score_readings(Engine(engine.cascade, engine), corpus, upto, progress))

        self.session.jobs.start(
            JOB,
            work,
            self._take,
            title="Scoring readings",
            lane=TESTS,
            failed=self.page.set_hint,
            stopped=self._stopped,
        )

    def _stopped(self) -> None:
        self.page.set_hint("The readings have not been scored since the last change.", "Score them", self._work_out)
        self._take(None)

    def _take(self, scored: Scored | None) -> None:
        self._scored = scored
        self.summary.say(_summary(scored.score) if scored else "")
        self.losses.set_rows(())
        if scored:
            by_rule = scored.score.by_rule
            self.page.set_hint("" if by_rule else "No rule kills a right reading.")
            self.rules.show_rows([Killer(*pair) for pair in by_rule.items()], lambda it: it.rule)
            self._show_losses()

    def _show_losses(self) -> None:
        killer: Killer | None = self.rules.current()
        self.losses.show_rows(killer.losses if killer and self._scored else (), lambda it: (it.sentence, it.word))

    def _context(self, loss: Loss, reach: int) -> str:
        assert self._scored
        return context_of(self._scored.corpus, loss, reach)

    def _spot(self, loss: Loss) -> tuple[Place, Selection, str]:
        assert self._scored
        place = self.evaluator.place(Place(self._scored.corpus, loss.sentence, "gold"))
        return place, Selection(loss.word, loss.word + 1), loss.rule

    def _debug(self, loss: Loss | None) -> None:
        if loss:
            self.session.debug(*self._spot(loss))


def _summary(score: ReadingScore) -> str:
    covered = f"The tagger gave the right reading to {score.covered:,} of {counted(score.words, 'word')}"
    if not score.unclear:
        return f"{covered}, and never beside a wrong one."
    shares = f"Right kept {100 * score.right_kept:.2f} %  ·  wrong removed {100 * score.wrong_removed:.2f} %"
    return f"{shares}\n{covered}, and to {score.unclear:,} of them with wrong ones."
