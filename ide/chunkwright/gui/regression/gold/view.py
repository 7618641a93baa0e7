"""The sentences of a gold document, or a treebank, beside the one that is being edited."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QLineEdit, QMenu, QStackedWidget, QVBoxLayout, QWidget

from chunkwright.evaluation.gold.annotation import GoldDocument
from chunkwright.evaluation.gold.treebanks import TreebankDocument
from chunkwright.evaluation.regression.runs import SourceRun
from chunkwright.formats import show
from chunkwright.gui.regression.gold.canvas import BracketCanvas
from chunkwright.gui.regression.gold.copies import Document
from chunkwright.gui.regression.gold.desk import Desk
from chunkwright.gui.regression.gold.heads import HeadEditor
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
HAS_BRACKETS = "The open text has gold brackets. You can correct them here, and save the result as a new file."
HAS_HEADS = "The open text is a treebank. You can correct its heads and labels here. Saving changes nothing else in it."
EMPTY = "Gold starts from the grammar's own brackets: mend them, and mark each sentence as reviewed."
ICONS = {"reviewed": ("check-circle", "good"), "a draft": ("circle-outline", "faint"), "edited": ("pencil", "accent")}


class GoldView(ResultsView):
    """`wanted` asks for this page to be shown."""

    wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.desk, self.index = Desk(self, session), 0
        self.canvas, self.state, self.help = BracketCanvas(self.theme), Elided(), Elided()
        self.heads, self._editors = HeadEditor(session), QStackedWidget()
        self.label = named(QLineEdit("NP"), "Label")
        self.label.setMaximumWidth(80)
        columns: list[Column[int]] = [
            Column("No.", lambda at: f"{at + 1:,}", 8, icon=self._icon, tip=self._status),
            Column("Sentence", lambda at: words_of(self._open.corpus, at)),
        ]
        self.table = LinkedTable("Sentences of the gold", columns, 1)
        self._build()
        self.table.on_current(lambda: self.go_to(self.table.currentIndex().row()))
        self.table.on_enter(self.setFocus)
        self.heads.canvas.stepped.connect(lambda step: self.go_to(self.index + step))
        self.heads.edited.connect(self._follow_heads)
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
        self.follow(self._follow_sentence, session.sentence_changed)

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
        self._with_document = [self.debug, self.save, self.menu.addAction("Save as…", self.desk.save_as)]
        self._with_brackets = [self.review, self.retake, self.menu.addAction("Export…", self.desk.export)]
        self._with_document.append(self.menu.addAction("Close", self.desk.close))
        files = self.menu_button(self.menu, "Gold file", "file-edit-outline")
        right = QWidget()
        layout = QVBoxLayout(right)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(1)
        layout.addWidget(self.canvas, 1)
        layout.addWidget(self.help)
        self._editors.addWidget(right)
        self._editors.addWidget(self.heads)
        self.page = Hinted(side_by_side((self.table, 28), (self._editors, 72)))
        remove, retake, back, again, debug, draft = (
            button_for(it, False) for it in (self.remove, self.retake, self.back, self.again, self.debug, self.draft)
        )
        labelling, review = (PlainLabel("Label", "muted"), self.label, remove, retake), button_for(self.review)
        self._bracket_tools: list[QWidget] = [*labelling, draft, review]
        controls = files, button_for(self.save, False), self.state, *labelling, back, again, debug, draft, review
        self.lay_out(self.page, *controls, wide=self.state)
        self.setFocusProxy(self.canvas)

    @property
    def _open(self) -> Document:
        assert self.desk.document is not None
        return self.desk.document

    @property
    def _document(self) -> GoldDocument:
        assert isinstance(self.desk.document, GoldDocument)
        return self.desk.document

    @property
    def _place(self) -> Place:
        document = self._open
        corpus = self.desk.text or (document.gold() if isinstance(document, TreebankDocument) else document.corpus)
        return self.evaluator.place(Place(corpus, self.index, Path(self.desk.name).name))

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

    def _index_of(self, place: Place | None) -> int | None:
        """Of a sentence of the window, in the open document."""
        document = self.desk.document
        if place is None or document is None:
            return None
        same = isinstance(document, TreebankDocument) and len(place.corpus) == len(document)
        same = same and key_of(place.corpus.file) in (key_of(self.desk.name), key_of(document.corpus.file))
        return place.index if same or place.corpus is document.corpus else None

    def _follow_sentence(self) -> None:
        if (index := self._index_of(self.workspace.place)) not in (None, self.index):
            self.index = index or 0
            self._show_sentence(True)

    def edit_current(self) -> None:
        """The window's current sentence, in the gold that has it, or else the open text."""
        place, document, results = self.workspace.place, self.desk.document, self.evaluator.results
        golds = [it.source for it in results.golds] if results else []
        if (index := self._index_of(place)) is not None:
            self.go_to(index)
        elif place and (source := next((it for it in golds if it.corpus is place.corpus), None)):
            self.edit_test(source, place.index, False)
        elif (corpus := self.workspace.corpus) and corpus.gold_kind:
            number = place.index if place and place.corpus is corpus else 0
            self._reach(corpus.file, lambda _: number, self.wanted.emit)
        elif document is None:
            self.desk.start(self.wanted.emit)

    def edit_test(self, source: SourceRun, number: int, accept: bool) -> None:
        self._reach(source.name, lambda it: it.reviewed[number], self._retake if accept else self.wanted.emit)

    def _reach(self, name: str, index_in: Callable[[Document], int], then: Callable[[], object]) -> None:
        def arrive() -> None:
            with suppress(IndexError):  # The file has lost sentences since the run.
                self.go_to(index_in(self._open))
                if self._index_of(self.workspace.place) != self.index:
                    self.session.go_to(self._place)
                then()

        file = key_of(name)
        if self.desk.document is not None and (name == self.desk.name or file == self.desk.origin):
            arrive()
        else:
            self.desk.open(file, self.evaluator.files.get(file) or reading_of(self.workspace, file), arrive)

    # Edits

    def undo(self) -> None:
        self._step(lambda it: it.undo())

    def redo(self) -> None:
        self._step(lambda it: it.redo())

    def _step(self, step: Callable[[Document], int | None]) -> None:
        if self.desk.document is not None and (index := step(self._open)) is not None:
            self.go_to(index)
            if isinstance(self._open, TreebankDocument):
                self._follow_heads()
            else:
                self._edit(lambda _: None)

    def _follow_heads(self) -> None:
        self.desk.edited()
        self._show_sentence(False)
        if self.workspace.place != (place := self._place):
            self.session.go_to(place)

    def _edit(self, change: Callable[[GoldDocument], int | None]) -> None:
        """`change` may give the number of a phrase to select."""
        if not isinstance(self.desk.document, GoldDocument):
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
        if isinstance(self.desk.document, TreebankDocument):
            self.heads.escape()
        else:
            self.canvas.let_go()
            self.canvas.setFocus()

    def _labels(self) -> set[str]:
        checked, gold = self.workspace.checked, self.evaluator.gold
        labels = {name for kind, name, _ in checked.found.namings if kind == "label"} if checked else set()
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
        treebank = document if isinstance(document, TreebankDocument) else None
        self.heads.set_document(treebank)
        self._editors.setCurrentIndex(treebank is not None)
        self.setFocusProxy(self.heads if treebank else self.canvas)
        for widget in self._bracket_tools:
            widget.setVisible(treebank is None)
        self.table.set_rows(range(0 if document is None else len(document)))
        if document is not None:
            self.index = self._index_of(place) or 0
            self._show_sentence(True)

    def _show_sentence(self, fresh: bool) -> None:
        if isinstance(document := self._open, TreebankDocument):
            self.heads.show_sentence(self._place, fresh)
        else:
            sentence = document.sentence(self.index)
            self.canvas.show_sentence(sentence, show(sentence), fresh)
            self._show_selection()
        self.table.mark(self.index)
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
        brackets = document if isinstance(document, GoldDocument) else None
        for action in self._with_brackets:
            action.setEnabled(brackets is not None)
        self.remove.setEnabled(brackets is not None and self.canvas.phrase is not None)
        self.label.setEnabled(brackets is not None)
        self.back.setEnabled(document is not None and document.can_undo)
        self.again.setEnabled(document is not None and document.can_redo)
        self.draft.setEnabled(brackets is not None and brackets.is_reviewed(self.index))
        if document is None:
            self.state.say("")
            if self.workspace.corpus and (kind := self.workspace.corpus.gold_kind):
                self.page.set_hint(
                    HAS_HEADS if kind == "dependencies" else HAS_BRACKETS,
                    "Edit the open text's gold",
                    self.edit_current,
                )
            elif self.workspace.corpus:
                self.page.set_hint(EMPTY, "Annotate the open text", self.edit_current)
            else:
                self.page.set_hint(f"{EMPTY} Open a text first.", "Open a text…", self.session.text_requested.emit)
            return
        self.page.set_hint("")
        parts = [Path(self.desk.name).name + " (not saved)" * self.desk.unsaved]
        if brackets is None:
            parts.append(f"sentence {self.index + 1:,} of {len(document):,}")
        else:
            parts += [
                f"{len(brackets.reviewed):,} of {len(brackets):,} reviewed",
                f"this one is {self._status(self.index)}",
            ]
        self.state.say("  ·  ".join(parts))
        self.table.refresh()

    def _status(self, index: int) -> str:
        if isinstance(document := self._open, TreebankDocument):
            return "edited" if document.is_edited(index) else "as it was"
        return "reviewed" if document.is_reviewed(index) else "a draft"

    def _icon(self, index: int) -> QIcon:
        icon = ICONS.get(self._status(index))
        return self.theme.icon(*icon) if icon else QIcon()
