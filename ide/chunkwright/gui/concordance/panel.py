"""Searches as the user types, keeps the lines up with the grammar, and turns a search into a rule."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QPushButton, QStackedWidget, QVBoxLayout

from chunkwright.gui import registry
from chunkwright.gui.concordance.finding import Arrangement, Query, SearchResult, arranged, find, write_hits
from chunkwright.gui.concordance.hits import GOLD, HEADS, LABELS, LEMMAS, TAGS, WORDS, HitCounts, Lines
from chunkwright.gui.concordance.relation_bar import RelationBar
from chunkwright.gui.concordance.table import CountTable, HitTable, LineTable
from chunkwright.gui.dialogs.base import file_to_save
from chunkwright.gui.exporting.tables import FILE_TYPES
from chunkwright.gui.jobs import CORPUS
from chunkwright.gui.panel import Panel
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.controls import choice, offer
from chunkwright.gui.widgets.elided import Elided
from chunkwright.gui.widgets.hint import Hinted
from chunkwright.gui.widgets.plain import PlainLabel, complain, counted, menu_text, named
from chunkwright.gui.workspace.state import Place, Selection
from chunkwright.language.printing import quote_tag

TYPING_PAUSE_MS = 350
SOUGHT = {"pattern": "Pattern", "relations": "Relations"}
SHOWN_AS = {"": "Lines", WORDS: "Count by words", LEMMAS: "Count by lemmas", TAGS: "Count by tags"}
TREEBANK_SHOWN_AS = SHOWN_AS | {GOLD: "Count by gold labels"}
ARCS_SHOWN_AS = SHOWN_AS | {HEADS: "Count by heads", LABELS: "Count by labels"}


class ConcordancePanel(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.found: SearchResult | None = None
        self._rule = ""
        self._showing: tuple[Query, Arrangement] | None = None
        self._only: tuple[str, int, int] | None = None
        self._pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS)
        self.pattern = named(QLineEdit(clearButtonEnabled=True), "Pattern")
        self.level = choice("Where in the cascade to search", 15)
        self.shown_as = named(QComboBox(), "Lines or counts")
        self.sought, self.relations = named(QComboBox(), "What to search for"), RelationBar()
        offer(self.shown_as, SHOWN_AS, "")
        offer(self.sought, SOUGHT, "pattern")
        self.make_rule, self.everything = QPushButton("Make a rule…"), QPushButton("Show all lines", flat=True)
        self.exporter = self.export_button()
        self.lines, self.counts, self._tables = LineTable(self.theme), CountTable(self.theme), QStackedWidget()
        self.page, self.summary = Hinted(self._tables), Elided()
        self._advice = PlainLabel(tone="muted")
        self.setFocusProxy(self.pattern)
        self._lay_out()
        self._connect()

    def _lay_out(self) -> None:
        controls, footer, layout = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        controls.addWidget(self.sought)
        controls.addWidget(self.pattern, 1)
        for widget in (self.level, self.shown_as, self.make_rule, self.exporter):
            controls.addWidget(widget)
        footer.addSpacing(4)
        footer.addWidget(self.summary, 1)
        footer.addWidget(self.everything)
        footer.addWidget(self._advice)
        self.everything.hide()
        self.relations.hide()
        self._tables.addWidget(self.lines)
        self._tables.addWidget(self.counts)
        layout.setContentsMargins(0, 3, 0, 0)
        layout.setSpacing(3)
        layout.addLayout(controls)
        layout.addWidget(self.relations)
        layout.addWidget(self.page, 1)
        layout.addLayout(footer)

    def _connect(self) -> None:
        session = self.session
        self.pattern.textEdited.connect(self._typed)
        self.pattern.returnPressed.connect(self._search)
        self._pause.timeout.connect(self._search)
        self.level.activated.connect(self._search)
        self.sought.activated.connect(self._change_sought)
        self.relations.changed.connect(self._search)
        self.shown_as.currentIndexChanged.connect(self._arrange)
        self.everything.clicked.connect(self._show_all)
        self.make_rule.clicked.connect(lambda: session.make_rule(self.pattern.text().strip(), self.level.currentData()))
        for table in (self.lines, self.counts):
            table.horizontalHeader().sortIndicatorChanged.connect(self._arrange)
        self.lines.chosen.connect(self._choose)
        self.lines.walked.connect(self._go_to)
        self.lines.doubleClicked.connect(lambda: session.ask_panel(registry.DEBUGGER))
        self.counts.chosen.connect(self._show_kind)
        session.corpus_changed.connect(self._forget)
        self.follow(self._restyle, self.theme.changed)
        self.follow(self._search, session.analysis_changed)
        self.follow(self._follow_scoring, session.scores_changed)

    # Requests

    def start_search(self) -> None:
        self.pattern.setFocus()
        self.pattern.selectAll()

    def search_for(self, pattern: str) -> None:
        self._seek("pattern")
        self.pattern.setText(pattern)
        self.level.setCurrentIndex(self.level.count() - 1)
        self._search()

    def show_matches(self, rule: str) -> None:
        self._seek("pattern")
        self._rule = rule
        self._search()

    def export(self) -> None:
        if chosen := file_to_save(self, self.session, "Export the table", Path("concordance"), FILE_TYPES):
            self.export_to(chosen[0])

    def export_to(self, path: Path) -> None:
        if (hits := self._table.hits) is not None:
            self.session.jobs.start(
                f"export {path}",
                lambda progress: write_hits(hits, path, progress),
                lambda _: self.session.message.emit(f"Exported {counted(len(hits), 'row')} to {path.name}"),
                title=f"Writing {path.name}",
                until_edit=False,
                failed=lambda cause: complain(self, "The table could not be exported.", cause),
            )

    # Searching

    def _seek(self, sought: str) -> None:
        is_relations, self._rule = sought == "relations", ""
        if is_relations != self.relations.isVisibleTo(self):
            self._forget()
        offer(self.sought, SOUGHT, sought)
        self._list_counts()
        self.pattern.clear()
        self.relations.setVisible(is_relations)
        for widget in (self.level, self.make_rule):
            widget.setVisible(not is_relations)

    def _list_counts(self) -> None:
        corpus = self.workspace.corpus
        of_patterns = TREEBANK_SHOWN_AS if corpus is not None and corpus.gold_kind == "dependencies" else SHOWN_AS
        ways = ARCS_SHOWN_AS if self.sought.currentData() == "relations" else of_patterns
        offer(self.shown_as, ways, self.shown_as.currentData())

    def _change_sought(self) -> None:
        self._seek(self.sought.currentData())
        self._search()

    def _follow_scoring(self) -> None:
        """The leniency may have changed, or the gold."""
        if (found := self.found) and (asked := found.query.relations):
            is_current = asked.lenient == self.session.evaluator.scoring.lenient
            if not is_current or found.parsed.corpus is not self.workspace.corpus:
                self._search()

    def _typed(self) -> None:
        self._rule = ""
        self._pause.start()

    def _forget(self) -> None:
        self._clear("The lines appear here once the text is parsed.")

    def _clear(self, hint: str, button: str = "", action: Callable[[], object] | None = None) -> None:
        for key in ("concordance", "arrange lines"):
            self.session.jobs.cancel(key)
        self.found = self._only = None
        self.lines.show_hits(None)
        self.counts.show_hits(None)
        self.page.set_hint(hint, button, action)
        self.summary.say("")
        self._advice.say("", "muted")
        self.everything.hide()
        self.make_rule.setEnabled(False)
        self.exporter.setEnabled(False)

    def _list_levels(self) -> None:
        parsed = self.workspace.parsed
        names: list[str | None] = [level.name for level in parsed.engine.cascade.levels] if parsed else []
        if [*names, None] != [self.level.itemData(at) for at in range(self.level.count())]:
            chosen = self.level.currentData()
            self.level.clear()
            for name in [*names, None]:
                self.level.addItem(f"Before {name}" if name else "After the last level", name)
            self.level.setCurrentIndex(names.index(chosen) if chosen in names else len(names))

    def _search(self) -> None:
        self._pause.stop()
        self._list_levels()
        self._list_counts()
        workspace, parsed, compiled = self.workspace, self.workspace.parsed, self.workspace.compiled
        query = Query(self.pattern.text().strip(), self.level.currentData(), self._rule)
        self.level.setEnabled(not query.rule)
        other = f"The matches of {query.rule}. Type a pattern to search for something else."
        self.pattern.setPlaceholderText(other if query.rule else "A pattern, as in a rule")
        if self.sought.currentData() == "relations":
            query = Query(relations=self.relations.query(query.pattern, self.session.evaluator.scoring.lenient))
            self.pattern.setPlaceholderText("Words or lemmas at either end")
        if workspace.corpus is None:
            self._clear("Open a text to search it.", "Open a text…", self.session.text_requested.emit)
        elif parsed is None or compiled is None:
            self._forget()
        elif not (query.pattern or query.rule or query.relations):
            example = (
                "".join(f"{quote_tag(tag)}+" for tag, _ in parsed.inventory.tags.most_common(1) if tag) or '"word"'
            )
            hint = "Type any pattern to see its matches in context. It may use the grammar's definitions and labels."
            self._clear(hint, menu_text(f"Try {example}"), lambda: self._try(example))
        else:
            work = partial(find, query, parsed, workspace.main, compiled.texts, self.found)
            self.session.jobs.start(
                "concordance", work, self._take, title="Searching", lane=CORPUS, failed=self._refuse, stopped=self._stop
            )

    def _try(self, example: str) -> None:
        self.level.setCurrentIndex(0)
        self.pattern.setText(example)
        self._search()

    def _refuse(self, cause: str) -> None:
        self.make_rule.setEnabled(False)
        self.summary.say(cause + " (the lines are those of the last search)" * (self.found is not None), "bad")

    def _stop(self) -> None:
        self.summary.say("The search was stopped. Press Enter to start it again.", "warning")

    def _take(self, found: SearchResult) -> None:
        if self.found is None or self.found.query != found.query:
            self._only = None
        self.found = found
        self.make_rule.setEnabled(not found.query.rule)
        if found.labels and (asked := found.query.relations):
            self.relations.list_choices(*found.labels)
            if self.relations.query(" ".join(asked.words), asked.lenient) != asked:  # A chosen label has gone.
                return self._search()
        self._arrange()

    # Showing

    @property
    def _table(self) -> HitTable:
        return self.counts if self.shown_as.currentData() else self.lines

    def _restyle(self) -> None:
        self.pattern.setFont(self.theme.code_font())

    def _arrange(self) -> None:
        if found := self.found:
            header = self._table.horizontalHeader()
            descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
            how = Arrangement(self.shown_as.currentData(), header.sortIndicatorSection(), descending, self._only)
            self.session.jobs.start(
                "arrange lines",
                lambda _: arranged(found.lines, how),
                partial(self._show, found, how),
                title="Sorting",
                until_edit=False,
            )

    def _show(self, found: SearchResult, how: Arrangement, hits: Lines | HitCounts) -> None:
        table, rule = self._table, found.query.rule
        self._tables.setCurrentWidget(table)
        asked, scrolled = (found.query, how), table.verticalScrollBar().value()
        table.show_hits(hits)
        table.updateGeometries()
        table.verticalScrollBar().setValue(scrolled if asked == self._showing else 0)
        self._showing = asked
        self.exporter.setEnabled(bool(hits))
        filtered = self._only is not None and isinstance(hits, Lines)
        self.everything.setVisible(filtered)
        advice = (
            "Click a row to see its lines. " if isinstance(hits, HitCounts) else "Double-click a line to debug it. "
        )
        self._advice.say(advice if hits else "", "muted")
        told = f"{counted(len(found.lines), 'match', 'matches')}{f' of {rule}' * bool(rule)}"
        if found.query.relations:
            told = counted(len(found.lines), "relation") + ", taken leniently," * found.query.relations.lenient
        told += f" in {counted(found.sentences, 'sentence')}"
        if isinstance(hits, HitCounts):
            told += f", {len(hits):,} different"
        elif filtered:
            told = f"{len(hits):,} of {told}"
        self.summary.say(" · ".join(filter(None, (told, found.warning))), "warning" if found.warning else "muted")
        if hits:
            self.page.set_hint("")
        elif found.query.relations:
            self.page.set_hint("No relation in this text fits.")
        elif rule and (idle := self.workspace.idle_count(rule)):
            self.page.set_hint(f"{rule} has {counted(idle, 'match', 'matches')} in this text, but changes nothing.")
        elif rule:
            self.page.set_hint(
                f"{rule} fires nowhere in this text. Select some words in the debugger, and ask why not."
            )
        elif self.level.currentIndex() > 0:
            hint = "Nothing matches here. Words that earlier levels have put into phrases are out of sight."
            self.page.set_hint(hint, "Search before the first level", lambda: self._try(self.pattern.text()))
        else:
            self.page.set_hint("Nothing in this text matches.")

    def _show_kind(self, row: int) -> None:
        if isinstance(counts := self.counts.hits, HitCounts):
            first = counts.first.item(row)
            self._only = counts.layer, counts.lines.start.item(first), counts.lines.end.item(first)
            self.shown_as.setCurrentIndex(0)

    def _show_all(self) -> None:
        self._only = None
        self._arrange()

    def _choose(self, row: int) -> None:
        self._go_to(row)
        if self.lines.click is None:
            self.session.ask_panel(registry.DEBUGGER, lambda it: it.setFocus())

    def _go_to(self, row: int) -> None:
        if isinstance(lines := self.lines.hits, Lines) and self.found:
            sentence, start, end = lines.words(row)
            selection = Selection(start, end) if start < end else None
            self.session.go_to(Place(lines.corpus, sentence), selection, self.found.query.rule or None)
