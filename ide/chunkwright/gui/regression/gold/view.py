"""The sentences of a gold document, beside the one that is being bracketed."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QLineEdit, QMenu, QVBoxLayout, QWidget

from chunkwright.evaluation.gold.annotation import GoldDocument
from chunkwright.evaluation.regression.runs import SourceRun
from chunkwright.formats import show
from chunkwright.gui.regression.gold.canvas import BracketCanvas
from chunkwright.gui.regression.gold.desk import Desk
from chunkwright.gui.regression.view import ResultsView
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.buttons import button_for
from chunkwright.gui.widgets.controls import side_by_side
from chunkwright.gui.widgets.elided import Elided
from chunkwright.gui.widgets.hint import Hinted
from chunkwright.gui.widgets.linked_table import LinkedTable
from chunkwright.gui.widgets.plain import PlainLabel, menu_text, named
from chunkwright.gui.widgets.table import Column
from chunkwright.gui.workspace.documents import key_of
from chunkwright.gui.workspace.state import Place, scored_level, words_of
from chunkwright.gui.workspace.visits import reading_of
from chunkwright.model.analysis import Analysis
from chunkwright.model.errors import InputError

ON_WORDS = "Drag over words to bracket them, or select them (Shift+arrows) and type a label. Space selects a phrase."
ON_PHRASE = "Type to relabel, Delete to remove. Drag a bracket, or move the end with Shift+arrows, the start with Ctrl."
HAS_GOLD = "The open text has gold brackets. You can correct them here, and save the result as a new file."
EMPTY = "Gold starts from the grammar's own brackets: mend them, and mark each sentence as reviewed."


class GoldView(ResultsView):
    """`wanted` asks for this page to be shown."""

    wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.desk, self.index = Desk(self, session), 0
        self.canvas, self.state, self.help = BracketCanvas(self.theme), Elided(), Elided()
        self.label = named(QLineEdit("NP"), "Label")
        self.label.setMaximumWidth(80)
        columns: list[Column[int]] = [
            Column("No.", lambda at: f"{at + 1:,}", 8, icon=self._icon, tip=self._status),
            Column("Sentence", lambda at: words_of(self._document.corpus, at)),
        ]
        self.table = LinkedTable("Sentences of the gold", columns, 1)
        self._build()
        self.table.on_current(lambda: self.go_to(self.table.currentIndex().row()))
        self.table.on_enter(self.canvas.setFocus)
        self.canvas.drawn.connect(self._put_label)
        self.canvas.moved.connect(self._move)
        self.canvas.typed.connect(self._type)
        self.canvas.stepped.connect(lambda step: self.go_to(self.index + step))
        self.canvas.selected.connect(self._show_selection)
        self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.canvas.customContextMenuRequested.connect(self._offer)
        self.label.returnPressed.connect(self._put_label)
        self.desk.opened.connect(self._list)
        self.desk.changed.connect(self._show_state)
        self.desk.asking.connect(self.wanted)
        self.follow(self._show_state, session.corpus_changed, self.theme.changed)

    def _build(self) -> None:
        tip = "Mark the sentence as gold, and go on to the next draft"
        self.review = self.key("Mark as reviewed", "Ctrl+Return Ctrl+Enter", self._review, "check", tip)
        self.draft = self.key("Back to draft", "Ctrl+Shift+Return", self._unreview, "circle-outline")
        self.key("Back to the words", "Esc", self._escape)
        self.remove = self.key("Remove the phrase", "Del Backspace", self._delete, "delete-outline")
        self.retake = self.key("Take the grammar's present brackets", "", self._retake, "autorenew")
        self.back, self.again = self.key("Undo", "", self.undo, "undo"), self.key("Redo", "", self.redo, "redo")
        self.save = self.key("Save", "", self.desk.save, "content-save-outline", "Save the gold (Ctrl+S)")
        self.debug = self.key("Open in the debugger", "", lambda: self.session.debug(self._place), "bug-outline")
        self.menu = QMenu(self)
        self.menu.addAction("Annotate the open text…", self.desk.start)
        self.menu.addAction("Open gold data…", self.desk.choose)
        endings = {"Save as…": self.desk.save_as, "Export…": self.desk.export, "Close": self.desk.close}
        self._with_document = [self.review, self.retake, self.debug, self.save]
        self._with_document += [self.menu.addAction(text, act) for text, act in endings.items()]
        files = self.menu_button(self.menu, "Gold file", "file-edit-outline")
        right = QWidget()
        layout = QVBoxLayout(right)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(1)
        layout.addWidget(self.canvas, 1)
        layout.addWidget(self.help)
        self.page = Hinted(side_by_side((self.table, 24), (right, 76)))
        icons = [
            button_for(it, False) for it in (self.remove, self.retake, self.back, self.again, self.debug, self.draft)
        ]
        controls = files, button_for(self.save, False), self.state, PlainLabel("Label", "muted"), self.label, *icons
        self.lay_out(self.page, *controls, button_for(self.review), wide=self.state)
        self.setFocusProxy(self.canvas)

    @property
    def _document(self) -> GoldDocument:
        assert self.desk.document is not None
        return self.desk.document

    @property
    def _place(self) -> Place:
        return self.evaluator.place(Place(self._document.corpus, self.index, Path(self.desk.name).name))

    def may_close(self) -> bool:
        return self.desk.may_leave()

    def save_here(self) -> bool:
        """With the focus here, Save is about the gold, as long as there is any to save."""
        if not self.desk.unsaved:
            return False
        self.desk.save()
        return True

    # Going to a sentence

    def go_to(self, index: int) -> None:
        if index != self.index and index in range(len(self.table.rows)):
            self.index = index
            self._show_sentence(True)
            self.session.go_to(self._place)

    def edit_current(self) -> None:
        """The window's current sentence, in the gold that has it, or else the open text."""
        place, document, results = self.workspace.place, self.desk.document, self.evaluator.results
        golds = [it.source for it in results.golds if it.score.scorer.kind != "dependencies"] if results else []
        if place and document is not None and document.corpus is place.corpus:
            self.go_to(place.index)
        elif place and (source := next((it for it in golds if it.corpus is place.corpus), None)):
            self.edit_test(source, place.index, False)
        elif (corpus := self.workspace.corpus) and corpus.gold_kind in ("chunks", "brackets"):
            index = place.index if place and place.corpus is corpus else 0
            self._reach(corpus.file, lambda _: index, self.wanted.emit)
        elif document is None:
            self.desk.start(self.wanted.emit)

    def edit_test(self, source: SourceRun, number: int, accept: bool) -> None:
        self._reach(source.name, lambda it: it.reviewed[number], self._retake if accept else self.wanted.emit)

    def _reach(self, name: str, index_in: Callable[[GoldDocument], int], then: Callable[[], object]) -> None:
        def arrive() -> None:
            with suppress(IndexError):  # The file has lost sentences since the run.
                self.go_to(index_in(self._document))
                then()

        file = key_of(name)
        if self.desk.document is not None and (name == self.desk.name or file == self.desk.origin):
            arrive()
        else:
            self.desk.open(file, self.evaluator.files.get(file) or reading_of(self.workspace, file), arrive)

    # Edits

    def undo(self) -> None:
        self._step(GoldDocument.undo)

    def redo(self) -> None:
        self._step(GoldDocument.redo)

    def _step(self, step: Callable[[GoldDocument], int | None]) -> None:
        if self.desk.document is not None and (index := step(self._document)) is not None:
            self.go_to(index)
            self._edit(lambda _: None)

    def _edit(self, change: Callable[[GoldDocument], int | None]) -> None:
        """`change` may give the number of a phrase to select."""
        if self.desk.document is None:
            return
        try:
            number, refusal = change(self._document), ""
        except InputError as error:
            number, refusal = self.canvas.phrase, error.diagnostics[0].message
        self._show_sentence(False)
        if number is not None:
            self.canvas.select_phrase(number)
        if refusal:
            self.help.say(f"Not done: {refusal}.", "bad")
        else:
            self.desk.edited()

    def _type(self, letter: str) -> None:
        self.label.setFocus()
        if letter:
            self.label.setText(letter)
        else:
            self.label.selectAll()

    def _escape(self) -> None:
        self.canvas.let_go()
        self.canvas.setFocus()

    def _labels(self) -> set[str]:
        checked, gold = self.workspace.checked, self.evaluator.gold
        labels = {it.name for it in checked.symbols if it.kind == "label"} if checked else set()
        return labels | {it.label for it in self.canvas.sentence.phrases} | set(gold.score.labels if gold else ())

    def _put_label(self, label: str = "") -> None:
        canvas, label = self.canvas, label or self.label.text().strip()
        if label not in (known := self._labels()) and label.upper() in known:
            label = label.upper()

        def put(document: GoldDocument) -> int:
            alike = (canvas.start, canvas.end, label)
            twins = (at for at, it in enumerate(canvas.sentence.phrases) if (it.start, it.end, it.label) == alike)
            number = next(twins, None) if canvas.phrase is None else canvas.phrase
            if number is None:
                return document.add(self.index, label, canvas.start, canvas.end)
            document.relabel(self.index, number, label)
            return number

        self._edit(put)
        canvas.setFocus()

    def _move(self, start: int, end: int) -> None:
        if (number := self.canvas.phrase) is not None:
            self._edit(lambda document: document.move(self.index, number, start, end))

    def _delete(self) -> None:
        if (number := self.canvas.phrase) is not None:
            self._edit(lambda document: document.delete(self.index, number))

    def _review(self) -> None:
        document = self._document
        self._edit(lambda _: document.set_reviewed(self.index))
        drafts = (at for at in range(self.index + 1, len(document)) if not document.is_reviewed(at))
        self.go_to(next(drafts, self.index + 1))

    def _unreview(self) -> None:
        self._edit(lambda document: document.set_reviewed(self.index, False))

    def _retake(self) -> None:
        document, index, cascade = self._document, self.index, self.workspace.cascade

        def take(analysis: Analysis) -> None:
            if document is self.desk.document:
                self._edit(lambda _: document.reset(index, analysis[0].phrases))
                told = f"Sentence {index + 1:,} has the grammar's brackets now. Save the gold to keep that."
                self.session.message.emit(told)

        if cascade:
            self.evaluator.parse(self._place, scored_level(cascade, document.flat, self.evaluator.scoring.level), take)

    def _offer(self, point: QPoint) -> None:
        self.canvas.point_at(point)
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        verb = "Bracket as" if self.canvas.phrase is None else "Relabel as"
        for label in sorted({self.label.text().strip(), *self._labels()} - {""}):
            menu.addAction(menu_text(f"{verb} {label}"), partial(self._put_label, label))
        menu.addSeparator()
        menu.addActions([self.remove, self.retake, self.debug, self.review, self.draft])
        menu.popup(self.canvas.viewport().mapToGlobal(point))

    # What is shown

    def _list(self) -> None:
        document, place = self.desk.document, self.workspace.place
        self.table.set_rows(range(0 if document is None else len(document)))
        if document is not None:
            self.index = place.index if place and place.corpus is document.corpus else 0
            self._show_sentence(True)

    def _show_sentence(self, fresh: bool) -> None:
        sentence = self._document.sentence(self.index)
        self.canvas.show_sentence(sentence, show(sentence), fresh)
        self.table.mark(self.index)
        self._show_selection()
        self._show_state()

    def _show_selection(self) -> None:
        number = self.canvas.phrase
        self.remove.setEnabled(number is not None)
        self.help.say(ON_WORDS if number is None else ON_PHRASE, "muted")
        if number is not None:
            self.label.setText(self.canvas.sentence.phrases[number].label)

    def _show_state(self) -> None:
        document = self.desk.document
        for action in self._with_document:
            action.setEnabled(document is not None)
        self.label.setEnabled(document is not None)
        self.back.setEnabled(document is not None and document.can_undo)
        self.again.setEnabled(document is not None and document.can_redo)
        self.draft.setEnabled(document is not None and document.is_reviewed(self.index))
        if document is None:
            self.state.say("")
            self.remove.setEnabled(False)
            if self.workspace.corpus and self.workspace.corpus.gold_kind in ("chunks", "brackets"):
                self.page.set_hint(HAS_GOLD, "Edit the open text's gold", self.edit_current)
            elif self.workspace.corpus:
                self.page.set_hint(EMPTY, "Annotate the open text", self.edit_current)
            else:
                self.page.set_hint(f"{EMPTY} Open a text first.", "Open a text…", self.session.text_requested.emit)
            return
        self.page.set_hint("")
        done, mark = f"{len(document.reviewed):,} of {len(document):,} reviewed", " (not saved)" * self.desk.unsaved
        self.state.say(f"{Path(self.desk.name).name}{mark}  ·  {done}  ·  this one is {self._status(self.index)}")
        self.table.refresh()

    def _status(self, index: int) -> str:
        return "reviewed" if self._document.is_reviewed(index) else "a draft"

    def _icon(self, index: int) -> QIcon:
        reviewed = self._document.is_reviewed(index)
        return self.theme.icon("check-circle", "good") if reviewed else self.theme.icon("circle-outline", "faint")
