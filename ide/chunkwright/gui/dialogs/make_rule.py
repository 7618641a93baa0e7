"""Turns selected words, or a pattern, into a rule, and shows what it would match before it is added."""

import re
from collections.abc import Mapping

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QScrollArea,
    QWidget,
)

from chunkwright.evaluation.variants import matches_of
from chunkwright.gui.dialogs.base import Dialog
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.plain import PlainLabel, counted, menu_text, named
from chunkwright.gui.workspace import drafting
from chunkwright.gui.workspace.documents import key_of
from chunkwright.gui.workspace.drafting import DraftItem
from chunkwright.gui.workspace.running import Chain
from chunkwright.language import analyse
from chunkwright.language.printing import quote_name
from chunkwright.language.rules import Cascade, Group
from chunkwright.language.syntax.lexer import tokens
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import Progress, Span

REPEATS = {"once": "", "optional": "?", "any number": "*", "one or more": "+"}
EXAMPLES, FEATURES = 4, 6


class MakeRule(Dialog):
    def __init__(self, parent: QWidget, session: Session, pattern: str, before_level: str | None) -> None:
        super().__init__(parent, session, "Make a rule", "Add the rule")
        workspace = self.workspace
        assert workspace.cascade
        self._cascade, self._chain = workspace.cascade, Chain()
        items: list[DraftItem] = []
        level = _level_for(self._cascade, pattern, before_level)
        if not pattern and workspace.trace and workspace.selection:
            level, items = drafting.selected_items(workspace.trace, workspace.selection)
        self.tests: list[QComboBox] = []
        self.repeats: list[QComboBox] = []
        self.features = {name: QCheckBox(menu_text(name)) for name in drafting.shared_features(items)[:FEATURES]}
        self.pattern = QLineEdit(pattern, placeholderText="DET? ADJ* NOUN")
        self.pattern.setFont(session.theme.code_font())
        self.label, self.name = QComboBox(editable=True), QLineEdit()
        self.label.addItems(workspace.names.labels if workspace.names else [])
        self.label.setCurrentText("NP")
        self.level = QComboBox()
        self.level.addItems([*(it.name for it in self._cascade.levels), "A new last level"])
        self.level.setCurrentIndex(min(level, len(self._cascade.levels)))
        self.effect = PlainLabel(wrap=True)
        self.effect.setMinimumHeight((EXAMPLES + 1) * self.fontMetrics().lineSpacing())
        self._lay_out(items)
        for signal in (self.pattern.textChanged, self.label.currentTextChanged, self.name.textChanged):
            signal.connect(self._preview)
        self.level.currentIndexChanged.connect(self._preview)
        (self.label if items or pattern else self.pattern).setFocus()
        if items:
            self._compose()
        self._preview()

    def accept(self) -> None:
        super().accept()
        if self.workspace.fresh and self.workspace.cascade is self._cascade:
            self.session.replace(*self._edit())
        else:
            self.session.message.emit("The grammar changed meanwhile, so the rule was not added.")

    def _lay_out(self, items: list[DraftItem]) -> None:
        form = QFormLayout(self)
        if items:
            form.addRow(self._item_grid(items))
        if self.features:
            boxes = QHBoxLayout()
            for box in self.features.values():
                boxes.addWidget(box)
                box.toggled.connect(self._compose)
            boxes.addStretch()
            form.addRow("Agreeing in", boxes)
        form.addRow("&Pattern", self.pattern)
        form.addRow("&Label", self.label)
        form.addRow("Rule's &name", self.name)
        form.addRow("In le&vel", self.level)
        form.addRow(self.effect)
        form.addRow(self.buttons)
        self.setMinimumWidth(640)

    def _item_grid(self, items: list[DraftItem]) -> QScrollArea:
        columns = QWidget()
        grid = QGridLayout(columns)
        for column, item in enumerate(items):
            test = named(QComboBox(), f"What to match for {item.words}")
            repeat = named(QComboBox(), f"How many like {item.words}")
            test.addItems(item.tests)
            repeat.addItems(list(REPEATS))
            words = PlainLabel(item.words)
            words.setFont(self.session.theme.text_font())
            for row, widget in enumerate((words, test, repeat)):
                grid.addWidget(widget, row, column)
            test.currentIndexChanged.connect(self._compose)
            repeat.currentIndexChanged.connect(self._compose)
            self.tests.append(test)
            self.repeats.append(repeat)
        grid.setColumnStretch(len(items), 1)
        area = QScrollArea(widgetResizable=True)
        area.setWidget(columns)
        area.setFixedHeight(columns.sizeHint().height() + 16)
        return area

    def _compose(self) -> None:
        pairs = zip(self.tests, self.repeats, strict=True)
        pattern = " ".join(test.currentText() + REPEATS[repeat.currentText()] for test, repeat in pairs)
        features = " ".join(quote_name(name) for name, box in self.features.items() if box.isChecked())
        self.pattern.setText(f"agree({features}: {pattern})" if features else pattern)

    def _rule_name(self) -> str:
        return self.name.text().strip() or self.name.placeholderText()

    def _edit(self) -> tuple[Span, str]:
        rule = f"{self._rule_name()}: {self.pattern.text().strip()} -> {quote_name(self.label.currentText().strip())};"
        levels, number = self._cascade.levels, self.level.currentIndex()
        if number < len(levels):
            return drafting.in_level(self.session.document(levels[number].span.file), levels[number], rule)
        name = drafting.unused_name(f"{self.label.currentText().strip()}s", [it.name for it in levels])
        return drafting.at_end(self.workspace.documents[self.workspace.main], f"level {name};\n  {rule}")

    def _preview(self) -> None:
        taken = [rule.name for rule in self._cascade.rules]
        self.name.setPlaceholderText(drafting.unused_name(self.label.currentText().strip(), taken))
        self.confirm.setEnabled(False)
        self.session.jobs.cancel(self.job)
        if not self.pattern.text().strip() or not self.label.currentText().strip():
            self.effect.say("Give a pattern and a label.", "muted")
        elif self._rule_name() in taken:
            self.effect.say(f"There is a rule called {self._rule_name()} already.", "bad")
        else:
            span, addition = self._edit()
            texts, main, file = self.workspace.texts(), self.workspace.main, key_of(span.file)
            texts[file] = texts[file][: span.start] + addition + texts[file][span.end :]
            self.session.jobs.start(self.job, lambda _: _compiled(main, texts), self._try, until_edit=False)

    def _try(self, cascade: Cascade | str) -> None:
        if isinstance(cascade, str):
            self.effect.say(cascade, "bad")
            return
        self.confirm.setEnabled(True)
        corpus, chain, name = self.workspace.corpus, self._chain, self._rule_name()
        self.effect.say("Trying it on the text…" if corpus else "Open a text to see what a rule would match.", "muted")
        if corpus:
            self.session.jobs.start(
                self.job,
                lambda progress: _effect(chain, cascade, corpus, name, progress),
                self.effect.say,
                until_edit=False,
                failed=lambda cause: self.effect.say(cause, "bad"),
            )


def _level_for(cascade: Cascade, pattern: str, before_level: str | None) -> int:
    """The named level; else the last, unless the pattern needs that level's own phrases."""
    names = [level.name for level in cascade.levels]
    if before_level in names:
        return names.index(before_level)
    actions = [action for level in cascade.levels[-1:] for rule in level.rules for action in rule.actions]
    made = {action.label for action in actions if isinstance(action, Group)}
    plain = bool(names) and cascade.levels[-1].inside is None and cascade.levels[-1].span.file == cascade.file
    return len(names) - (plain and not made & {token.value for token in tokens(pattern)})


def _compiled(main: str, texts: Mapping[str, str]) -> Cascade | str:
    checked = analyse(texts[main], main, texts)
    return checked.cascade or re.sub(r"^.", lambda first: first[0].upper(), checked.errors[0].message)


def _effect(chain: Chain, cascade: Cascade, corpus: Corpus, rule: str, progress: Progress) -> str:
    matches = matches_of(chain.engine(cascade).parse(corpus, progress=progress), rule)
    if not len(matches.start):
        return "It would not fire in this text: nothing at that level fits it, or other rules take those words."
    spans = zip(matches.start[:50].tolist(), matches.end[:50].tolist(), strict=True)
    texts = (" ".join(corpus.lexicon.words[it].form for it in corpus.word_ids[start:end][:12]) for start, end in spans)
    examples = "".join(f"\n    {text}" for text in list(dict.fromkeys(texts))[:EXAMPLES])
    return f"It would make {counted(len(matches.start), 'phrase')} in this text, such as:{examples}"
