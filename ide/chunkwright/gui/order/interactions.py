"""Which rule feeds, bleeds or shadows which, with examples."""

from chunkwright.evaluation.order.interactions import Interaction
from chunkwright.evaluation.variants import without
from chunkwright.formats import show
from chunkwright.gui.order.lab import OrderSurvey, harm
from chunkwright.gui.order.matrix import LevelPair
from chunkwright.gui.pictures.page import Cell, rule_cell
from chunkwright.gui.regression.gallery import Exhibit, Gallery, Versions, changes
from chunkwright.gui.regression.view import ResultsView
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.controls import stacked
from chunkwright.gui.widgets.hint import Hinted
from chunkwright.gui.widgets.linked_table import LinkedTable
from chunkwright.gui.widgets.plain import counted
from chunkwright.gui.widgets.table import Column
from chunkwright.gui.workspace.running import Chain
from chunkwright.gui.workspace.state import Place, Selection
from chunkwright.model.analysis import Analysis
from chunkwright.model.errors import Progress

EXAMPLES = "examples of an interaction"
ERRORS = 4
MEANINGS = {
    "feeds": "would lose",
    "bleeds": "would gain, in its later scan,",
    "shadows": "would win, in the same scan,",
}


def _weight(own: Interaction) -> str:
    return f"Without {own.rule}, these sentences would lose {counted(own.causes, 'error')} and gain {own.prevents:,}."


class InteractionsView(ResultsView):
    """Lists all interactions, or those in which some rules take part."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._chain = Chain()
        self._survey: OrderSurvey | None = None
        columns: list[Column[Interaction]] = [
            Column("Rule", lambda it: it.rule),
            Column("", lambda it: it.kind, 7),
            Column("Other rule", lambda it: it.other),
            Column("Times", lambda it: f"{it.count:,}", 6, True),
            Column("Errors", lambda it: f"{harm(it):,}" if harm(it) else "", 6, True, tip=_weight),
        ]
        self.table = LinkedTable("Feeding, bleeding and shadowing", columns, 0)
        header = self.table.horizontalHeader()
        header.setSectionResizeMode(2, header.ResizeMode.Stretch)
        self.examples = Gallery(session, "Examples of the interaction")
        self.page = Hinted(stacked((self.table, 50), (self.examples, 50)))
        self.lay_out(self.page)
        self.table.on_current(self._find_examples)
        self.table.on_enter(lambda: session.show_rule(self.table.current().rule))

    def show_survey(self, survey: OrderSurvey, rules: set[str], about: str, pair: LevelPair | None) -> None:
        """With no `rules` and no `pair`, all are listed. Those that cause most errors come first."""
        self._survey = survey
        rows = [it for it in survey.interactions if not rules or it.rule in rules or it.other in rules]
        if pair:
            level_of = {rule.name: level.name for level in survey.cascade.levels for rule in level.rules}
            rows = [it for it in rows if (level_of[it.rule], level_of[it.other]) == pair]
        self.table.setColumnHidden(ERRORS, survey.material.scorer is None)
        self.table.show_rows(rows, str)
        nothing = f"In {survey.material.name}, {about or 'no rule'} feeds, bleeds or shadows "
        self.page.set_hint("" if rows else nothing + ("no rule, and none does that to it." if about else "another."))

    def _find_examples(self) -> None:
        own: Interaction | None = self.table.current()
        survey, chain = self._survey, self._chain
        if own is None or survey is None:
            return
        material, indices = survey.material, [words.sentence for words in own.examples]

        def work(progress: Progress) -> list[Analysis]:
            part = material.corpus.select(indices)
            cascades = survey.cascade, without(survey.cascade, {own.rule})
            return [chain.engine(cascade).parse(part, material.upto, progress) for cascade in cascades]

        def done(sides: list[Analysis]) -> None:
            told = f"Without {own.rule}, {own.other} {MEANINGS[own.kind]} {counted(own.count, 'match', 'matches')}."
            lead = [[rule_cell(own.rule), Cell(own.kind, font="bold"), rule_cell(own.other)], [Cell(told, "muted")]]
            lead += [[Cell(_weight(own), "muted")]] if material.scorer else []
            self.examples.show_exhibits(len(indices), lambda at: self._exhibit(survey, own, at, *sides), lead)

        self.session.jobs.start(EXAMPLES, work, done, until_edit=False)

    def _exhibit(self, survey: OrderSurvey, own: Interaction, at: int, on: Analysis, off: Analysis) -> Exhibit:
        words, corpus = own.examples[at], survey.material.corpus
        place = self.evaluator.place(Place(corpus, words.sentence, survey.material.name))
        forms = " ".join(word.form for word in on[at].tokens[words.start : words.end][:12])
        heading = [Cell(f"Sentence {words.sentence + 1:,}", "muted"), Cell(forms, font="bold")]
        versions = changes(on, off, at, ("now", "without")) or [Versions(("now",), show(on[at]), "")]
        selection = Selection(words.start, words.end) if words.start < words.end else None
        rule = own.other if own.kind == "feeds" else own.rule
        return Exhibit(place, heading, versions[:2], selection=selection, rule=rule, focused=True)
