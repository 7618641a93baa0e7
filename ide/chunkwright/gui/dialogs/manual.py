"""The manual, with a list of its pages and a search across them."""

import re

from markdown_it import MarkdownIt
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QTextDocument
from PySide6.QtWidgets import QDialog, QGridLayout, QLineEdit, QTextBrowser, QWidget

from chunkwright.gui.theme import Theme
from chunkwright.gui.widgets.hint import Hinted
from chunkwright.gui.widgets.plain import named
from chunkwright.gui.widgets.table import Column, Table
from chunkwright.model.shipped import shipped

FIRST = ("tour", "tutorial", "window", "language")
LIST_WIDTH = 230


class Manual(QDialog):
    def __init__(self, parent: QWidget, theme: Theme) -> None:
        super().__init__(parent)
        self.setWindowTitle("Chunkwright manual")
        self._theme, self.page = theme, ""
        folder = shipped("docs")
        pages = {path.relative_to(folder).with_suffix("").as_posix(): path for path in folder.rglob("*.md")}
        names = sorted(pages, key=lambda name: ((*FIRST, name).index(name), "/" in name, name))
        self._texts = {name: pages[name].read_text(encoding="utf-8") for name in names}
        self.search = named(QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True), "Search")
        self.pages = Table("Pages", [Column("Page", self._title)])
        self.pages.horizontalHeader().hide()
        self._list = Hinted(self.pages)
        self.browser = named(QTextBrowser(openLinks=False), "Page")
        self.browser.document().setDocumentMargin(20)
        layout = QGridLayout(self)
        layout.addWidget(self.search, 0, 0)
        layout.addWidget(self._list, 1, 0)
        layout.addWidget(self.browser, 0, 1, 2, 1)
        for widget in (self.search, self._list):
            widget.setFixedWidth(LIST_WIDTH)
        self.resize(1120, 700)
        for signal in (self.pages.chosen, self.pages.walked):
            signal.connect(lambda row: self.open_page(self.pages.rows[row]))
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._find_next)
        self.browser.anchorClicked.connect(self._follow)
        theme.changed.connect(self._filter)
        self.pages.set_rows(list(self._texts))

    def open_page(self, name: str, anchor: str = "") -> None:
        if name not in self._texts:
            return
        self.page, color = name, self._theme.color
        self.browser.setFont(self._theme.text_font())
        self.browser.document().setDefaultStyleSheet(
            f"p, li {{ line-height: 120% }} h2, h3 {{ margin-top: 22px }} a {{ color: {color('accent').name()} }}"
            f"pre {{ background: {color('alternate').name()}; white-space: pre-wrap }}"
            f"code {{ font-family: '{self._theme.code_font().family()}' }}"
            f"table {{ border-collapse: collapse; margin: 8px 0 }} th {{ text-align: left }}"
            f"td, th {{ border: 1px solid {color('border').name()}; padding: 4px 8px }}"
        )
        page = MarkdownIt("commonmark", {"html": False}).enable("table").render(self._texts[name])
        page = re.sub(r"<(h\d)>(.*?)</h\d>", _with_anchor, page)
        self.browser.setHtml(re.sub(r'<p><img src="([^"]+)"[^>]*>', self._picture, page))
        self.browser.scrollToAnchor(anchor)
        self.pages.mark(self.pages.rows.index(name) if name in self.pages.rows else -1)
        self._find_next()

    def _picture(self, found: re.Match[str]) -> str:
        image, ratio = QImage(str(shipped("docs") / found[1])), self.devicePixelRatio()
        width = min(image.width(), self.width() - LIST_WIDTH - 100)
        if not image.isNull():
            image = image.scaledToWidth(int(width * ratio), Qt.TransformationMode.SmoothTransformation)
        self.browser.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl(found[1]), image)
        return f'<p style="line-height: 100%"><img src="{found[1]}" width="{width}">'

    def _title(self, name: str) -> str:
        heading = re.search(r"^# (.*)", self._texts[name], re.MULTILINE)
        return heading[1].replace("`", "") if heading else name

    def _filter(self) -> None:
        sought = self.search.text().strip().casefold()
        names = [name for name, text in self._texts.items() if sought in text.casefold()]
        self.pages.set_rows(names)
        self._list.set_hint("" if names else "No page has these words.")
        self.open_page(self.page if self.page in names or not names else names[0])

    def _find_next(self) -> None:
        sought, document = self.search.text().strip(), self.browser.document()
        if sought and not self.browser.find(sought) and not (first := document.find(sought)).isNull():
            self.browser.setTextCursor(first)

    def _follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
        else:
            target = QUrl(f"/{self.page}.md").resolved(link)
            self.open_page(target.path().removeprefix("/").removesuffix(".md"), target.fragment())


def _with_anchor(heading: re.Match[str]) -> str:
    name = re.sub(r"<[^>]*>|&\w+;|[^\w\- ]", "", heading[2].lower()).replace(" ", "-")
    return f'<{heading[1]}><a name="{name}"></a>{heading[2]}</{heading[1]}>'
