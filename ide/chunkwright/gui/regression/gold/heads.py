"""Edits the heads and labels of one sentence of a treebank."""

import re
from functools import partial

from PySide6.QtCore import QPoint, QStringListModel, Qt, Signal
from PySide6.QtWidgets import QCompleter, QHBoxLayout, QLineEdit, QMenu, QVBoxLayout

from chunkwright.evaluation.gold.treebanks import ROOT, Dependency, TreebankDocument, ancestors
from chunkwright.formats.tabular.conllu import arcs_of
from chunkwright.gui.regression.gold.tree_canvas import TreeCanvas
from chunkwright.gui.regression.gold.tree_layout import ShownTree
from chunkwright.gui.regression.view import ResultsView
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.elided import Elided
from chunkwright.gui.widgets.plain import menu_text, named
from chunkwright.gui.workspace.state import Place, Selection
from chunkwright.model.errors import InputError

ADVICE = "Drag a word onto its head, or type the head's number, a label or both."
_ENTRY = re.compile(r"\s*([0-9]{1,6}(?![0-9]))?\s*(.*?)\s*", re.DOTALL)


class HeadEditor(ResultsView):
    """`edited` follows a change to the document. `place` is where the window has the same sentence."""

    edited = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._document: TreebankDocument | None = None
        self._place: Place | None = None
        self._labels: list[str] = []
        self.word = 0
        self.canvas, self.help = TreeCanvas(self.theme), Elided()
        self.entry = named(QLineEdit(placeholderText="7 nsubj"), "Head and label")
        self.entry.setMaximumWidth(120)
        self._completions = QStringListModel(self)
        completer = QCompleter(self._completions, self, completionMode=QCompleter.CompletionMode.InlineCompletion)
        self.entry.setCompleter(completer)
        self.take = self.key("Take the grammar's head and label", "=", lambda: self._take(self.word))
        row, layout = QHBoxLayout(), QVBoxLayout(self)
        row.addWidget(self.entry)
        row.addWidget(self.help, 1)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.canvas, 1)
        layout.addLayout(row)
        self.setFocusProxy(self.canvas)
        self._connect()

    def _connect(self) -> None:
        canvas = self.canvas
        canvas.picked.connect(self._pick)
        canvas.dropped.connect(self._attach)
        canvas.nudged.connect(self._nudge)
        canvas.typed.connect(self._type)
        canvas.followed.connect(lambda link: self._take(link.value))
        canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        canvas.customContextMenuRequested.connect(self._offer)
        self.entry.textChanged.connect(self._complete)
        self.entry.returnPressed.connect(self._enter)
        self.follow(self._follow_selection, self.session.trace_changed, self.session.selection_changed)

    def set_document(self, document: TreebankDocument | None) -> None:
        self._document, self._place, self._labels = document, None, sorted(document.labels()) if document else []

    def show_sentence(self, place: Place, fresh: bool) -> None:
        self._place, self.word = place, 0 if fresh else self.word
        self._show(fresh)
        self.help.say(ADVICE, "muted")
        if fresh:
            self._follow_selection()

    def escape(self) -> None:
        self.canvas.let_go()
        self.entry.clear()
        self.canvas.setFocus()

    # What is shown

    @property
    def _is_current(self) -> bool:
        """Whether the window has traced this sentence, if perhaps with an earlier gold."""
        traced, own = self.workspace.traced, self._place
        return bool(traced and own and (traced.place.corpus.file, traced.place.index) == (own.corpus.file, own.index))

    def _disputed(self) -> dict[int, Dependency | None]:
        traced = self.workspace.traced
        if not (self._is_current and traced and traced.gold and traced.gold.arcs):
            return {}
        arcs = arcs_of(traced.trace.result.relations, traced.engine.cascade.presentation)
        wrong = {arc[0] for arc, difference in traced.gold.verdicts.items() if difference}
        missed = {it.word: None for it in traced.gold.differences if it.word not in arcs and not it.ours}
        other = {it.word for it in traced.gold.differences if not it.ours}
        return missed | {word: Dependency(*arcs[word]) for word in wrong | other if word in arcs}

    def _show(self, fresh: bool = False) -> None:
        if self._document and self._place:
            index = self._place.index
            words, tree = self._document.corpus[index].tokens, self._document.dependencies(index)
            self.canvas.show_tree(ShownTree(words, tree, self.word, self._disputed()), fresh)
            self.take.setEnabled(self.canvas.shown.disputed.get(self.word) is not None)

    def _follow_selection(self) -> None:
        """The word goes with a difference from the gold, or a single word, that is chosen elsewhere."""
        difference, selection = self.workspace.difference, self.workspace.selection
        if self._is_current and difference and difference.arcs:
            self.word = difference.word
        elif self._is_current and selection and selection.end == selection.start + 1:
            self.word = selection.start
        self._show()

    def _pick(self, word: int) -> None:
        self.word = word
        self._show()
        if self._is_current:
            self.session.select(Selection(word, word + 1))

    # Edits

    def _attach(self, head: int | None, label: str = "") -> None:
        document, place, word = self._document, self._place, self.word
        if document is None or place is None:
            return
        try:
            others = document.attach(place.index, word, head, label)
        except InputError as error:
            self.help.say(f"Not done: {error.diagnostics[0].message}.", "bad")
            return
        self._pick(word)
        self.edited.emit()
        shown = self.canvas.shown
        told = [
            f"“{shown.words[at].form}” is now {shown.tree[at].label} of {shown.head_text(shown.tree[at])}, "
            "so that this stays a tree."
            for at in others
        ]
        told += [f"The treebank has no other {label}."] * bool(label and label not in self._labels)
        self.help.say(" ".join(told) or ADVICE, "warning" if told else "muted")

    def _nudge(self, step: int) -> None:
        """To the next word that does not itself depend on this one."""
        tree, word = self.canvas.shown.tree, self.word
        head = tree[word].head
        start = word if head is None or head == ROOT else head
        places = range(start + step, len(tree) if step > 0 else -1, step)
        if (head := next((at for at in places if at != word and word not in ancestors(tree, at)), None)) is not None:
            self._attach(head)

    def _take(self, word: int) -> None:
        if theirs := self.canvas.shown.disputed.get(word):
            self.word = word
            self._attach(*theirs)

    def _type(self, start: str) -> None:
        self.entry.setFocus()
        self.entry.setText(start or self.canvas.shown.tree[self.word].label)
        if not start:
            self.entry.selectAll()

    def _complete(self, text: str) -> None:
        number = text[: len(text) - len(text.lstrip("0123456789 "))]
        offered = [number + label for label in self._labels] if text != number else []
        if offered != self._completions.stringList():
            self._completions.setStringList(offered)

    def _enter(self) -> None:
        found = _ENTRY.fullmatch(self.entry.text())
        assert found
        self.escape()
        if any(found.groups()):
            self._attach(int(found[1]) - 1 if found[1] else None, found[2])

    def _offer(self, point: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        labels = menu.addMenu("Label")
        for label in self._labels:
            labels.addAction(menu_text(label), partial(self._attach, None, label))
        menu.addAction("Make this the root", partial(self._attach, ROOT))
        menu.addAction(self.take)
        menu.popup(self.canvas.viewport().mapToGlobal(point))
