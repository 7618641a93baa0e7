"""Ranks what the grammar still leaves out, and turns any of it into a search or a rule."""

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QVBoxLayout

from chunkwright.gui.coverage.gaps import LONGEST, Coverage, Gap, coverage
from chunkwright.gui.panel import Panel
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.hint import Hinted
from chunkwright.gui.widgets.plain import PlainLabel, counted, named
from chunkwright.gui.widgets.table import Column, Table
from chunkwright.gui.workspace.drafting import either_tag
from chunkwright.gui.workspace.state import Place, Selection
from chunkwright.model.corpus import Corpus

CONTEXT = 4


def _pattern(gap: Gap) -> str:
    return " ".join(map(either_tag, gap.tags))


class CoveragePanel(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._gaps: list[Gap] = []
        self._corpus: Corpus | None = None
        self.summary = PlainLabel()
        self.summary.setMinimumWidth(1)
        self.length = named(QComboBox(), "Length of the sequences")
        self.length.addItems(["Any length", *(counted(length, "word") for length in range(1, LONGEST + 1))])
        columns: list[Column[Gap]] = [
            Column("Outside any phrase", _pattern, 36),
            Column("Times", lambda gap: f"{gap.occurrences:,}", 8, True),
            Column("Words", lambda gap: f"{gap.occurrences * len(gap.tags):,}", 8, True),
            Column("First example", self._example),
        ]
        self.table = Table("Tag sequences outside any phrase", columns)
        self.page = Hinted(self.table)
        self._buttons = [QPushButton("Show in the debugger"), QPushButton("Show all"), QPushButton("Make a rule…")]
        self.setFocusProxy(self.table)
        controls, layout = QHBoxLayout(), QVBoxLayout(self)
        controls.addWidget(self.summary, 1)
        controls.addWidget(self.length)
        for button, act in zip(self._buttons, (self._debug, self._search, self._make_rule), strict=True):
            controls.addWidget(button)
            button.clicked.connect(act)
        controls.addWidget(self.export_button())
        layout.setContentsMargins(0, 3, 0, 0)
        layout.setSpacing(3)
        layout.addLayout(controls)
        layout.addWidget(self.page)
        self.length.currentIndexChanged.connect(self._list)
        self.table.chosen.connect(lambda: session.go_to(*self._words()))
        self.table.doubleClicked.connect(self._make_rule)
        self.follow(self._count, session.analysis_changed)

    def _count(self) -> None:
        parsed = self.workspace.parsed
        if parsed is None:
            self.session.jobs.cancel("coverage")
            self._take(Coverage(0, 0, []), None)
        else:
            self.session.jobs.start(
                "coverage",
                lambda progress: coverage(parsed.analysis, progress),
                lambda found: self._take(found, parsed.corpus),
                until_edit=False,
            )

    def _take(self, found: Coverage, corpus: Corpus | None) -> None:
        self._gaps, self._corpus = found.gaps, corpus
        share = 1 - found.outside / max(found.words, 1)
        told = f" {share:.1%} of the words are in a phrase; {found.outside:,} are not (punctuation aside)"
        self.summary.setText(told if found.words else "")
        self._list()

    def _list(self) -> None:
        gaps = [gap for gap in self._gaps if self.length.currentIndex() in (0, len(gap.tags))]
        self.table.show_rows(gaps, lambda gap: gap.tags)
        for button in self._buttons:
            button.setEnabled(bool(gaps))
        if self.workspace.corpus is None:
            hint = "Open a text to see which of its tag sequences no rule covers yet."
            self.page.set_hint(hint, "Open a text…", self.session.text_requested.emit)
        elif self._corpus is None:
            self.page.set_hint("The sequences appear here once the text is parsed.")
        else:
            self.page.set_hint("" if gaps else "No such sequence is left outside a phrase.")

    def _example(self, gap: Gap) -> str:
        assert self._corpus
        forms = [word.form for word in self._corpus[gap.sentence].tokens]
        start, end = gap.start, gap.start + len(gap.tags)
        own = f"⟨{' '.join(forms[start:end])}⟩"
        return " ".join([*forms[max(0, start - CONTEXT) : start], own, *forms[end : end + CONTEXT]])

    def _words(self) -> tuple[Place, Selection]:
        gap = self.table.current()
        assert self._corpus
        return Place(self._corpus, gap.sentence), Selection(gap.start, gap.start + len(gap.tags))

    def _debug(self) -> None:
        self.session.debug(*self._words())

    def _search(self) -> None:
        self.session.search(_pattern(self.table.current()))

    def _make_rule(self) -> None:
        self.session.make_rule(_pattern(self.table.current()))
