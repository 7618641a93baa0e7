"""Editing a tag's category or features writes a line in the grammar's own tagset."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout

from chunkwright.gui.panel import Panel
from chunkwright.gui.session import Session
from chunkwright.gui.tags.rows import (
    HEADER,
    TagRow,
    TagSurvey,
    after_opening_comments,
    declares,
    own_table,
    survey,
    with_tag,
)
from chunkwright.gui.widgets.hint import Hinted
from chunkwright.gui.widgets.plain import PlainLabel, counted
from chunkwright.gui.widgets.table import Column, Table
from chunkwright.gui.workspace.documents import OpenDocument, key_of
from chunkwright.gui.workspace.drafting import unused_path
from chunkwright.language.printing import quote_tag, quote_text
from chunkwright.language.tables.preparation import Preparation
from chunkwright.model.errors import InputError


class TagsPanel(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._surveyed: object = ()
        self._known: str | None = None
        self._rows: list[TagRow] = []
        columns: list[Column[TagRow]] = [
            Column("Tag in the text", lambda it: it.tag, 16),
            Column("Words", lambda it: f"{it.occurrences:,}", 8, True),
            Column("Category in rules", lambda it: it.category, 17, edit=self._editing("category")),
            Column("Features to add", lambda it: it.features, 28, edit=self._editing("features")),
            Column("Commonest words", lambda it: it.examples, 40),
            Column("Features in the text", lambda it: it.own_features),
        ]
        self.table = Table("Tags", columns)
        self.page, self.summary = Hinted(self.table), PlainLabel()
        self.summary.setMinimumWidth(1)
        self.decode, self.show_all = QPushButton(), QPushButton("Show its words")
        self.setFocusProxy(self.table)
        controls, layout = QHBoxLayout(), QVBoxLayout(self)
        controls.addWidget(self.summary, 1)
        controls.addWidget(self.decode)
        controls.addWidget(self.show_all)
        layout.setContentsMargins(0, 3, 0, 0)
        layout.setSpacing(3)
        layout.addLayout(controls)
        layout.addWidget(self.page)
        self.decode.clicked.connect(lambda: self._declare(self._known or ""))
        self.show_all.clicked.connect(self._search)
        self._take(TagSurvey([], None))
        self.follow(self._survey, session.corpus_changed, session.grammar_changed)

    def _survey(self) -> None:
        corpus, cascade = self.workspace.corpus, self.workspace.cascade
        preparation = cascade.preparation if cascade else Preparation()
        if (corpus, preparation) == self._surveyed:
            return
        self._surveyed = corpus, preparation
        if corpus is None:
            self.session.jobs.cancel("tags")
            self._take(TagSurvey([], None))
        else:
            self.session.jobs.start("tags", lambda it: survey(corpus, preparation, it), self._take, until_edit=False)

    def _take(self, found: TagSurvey) -> None:
        same_tags = [row.tag for row in found.rows] == [row.tag for row in self._rows]
        self._rows[:], self._known = found.rows, found.known
        if same_tags:  # An open cell editor stays open.
            self.table.refresh()
        else:
            self.table.set_rows(self._rows)
            self.table.mark(0)
        self.decode.setText(f"Decode as {(found.known or '').upper()} tags")
        self.decode.setVisible(bool(found.known))
        self.show_all.setEnabled(bool(found.rows))
        told = f" {counted(len(found.rows), 'tag')}. Double-click a category or its features to say what a tag means."
        self.summary.say(told if found.rows else "")
        hint = "Open a tagged text, or a raw one with a tagger, to see its tags."
        self.page.set_hint("" if found.rows else hint, "Open a text…", self.session.text_requested.emit)

    def _search(self) -> None:
        if row := self.table.current():
            self.session.search(quote_tag(row.category))

    def _editing(self, field: str) -> Callable[[TagRow, str], None]:
        def edit(row: TagRow, text: str) -> None:
            changes: dict[str, Any] = {field: text.strip()}
            if (new := row._replace(**changes)) != row:
                try:
                    self._write(new)
                except InputError as error:
                    self.summary.say(f" {error}", "bad")

        return edit

    def _write(self, row: TagRow) -> None:
        workspace = self.workspace
        file = own_table(
            [*workspace.documents, *(workspace.checked.files if workspace.checked else ())], workspace.main
        )
        text = with_tag(
            self.session.document(file).text if file else HEADER, row.tag, row.category or row.tag, row.features
        )
        if file is None:
            main = Path(workspace.main)
            file = key_of(unused_path(main.parent, main.stem, ".tagset"))
            self.session.add_document(OpenDocument(file, HEADER))
        self.session.set_text(file, text)
        self._declare(Path(file).name)

    def _declare(self, tagset: str) -> None:
        """The statement goes first, so that this table outranks any other."""
        main, statement = self.workspace.documents[self.workspace.main], f"tagset {quote_text(tagset)};"
        if not declares(main.text, tagset):
            at = after_opening_comments(main.text)
            self.session.set_text(main.file, f"{main.text[:at]}{statement}\n\n{main.text[at:]}")
