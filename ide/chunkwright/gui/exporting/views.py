"""Asks where to put a table or a figure that is on the screen, and writes it."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QTableView, QWidget

from chunkwright.gui.dialogs.base import file_to_save
from chunkwright.gui.exporting import figures, tables
from chunkwright.gui.jobs import describe
from chunkwright.gui.pictures.canvas import Canvas, Layout
from chunkwright.gui.pictures.fonts import fonts_of
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.linked_table import LinkedTable
from chunkwright.gui.widgets.plain import complain
from chunkwright.model.errors import InputError

_NUMBER = re.compile(r"[+-]?\d{1,3}(,?\d{3})*(\.\d+)?", re.ASCII)
FIGURE_WIDTH = 70
"""At least so many units of the font."""


def export_from(panel: QWidget, session: Session) -> None:
    """The panel's table or figure that has the keyboard, or else its largest."""
    views: list[QTableView | Canvas] = [*panel.findChildren(QTableView), *panel.findChildren(Canvas)]
    shown = (view for view in views if view.isVisible() and view.accessibleName())
    view = max(shown, key=lambda it: (it is QApplication.focusWidget(), it.width() * it.height()), default=None)
    if view is None:
        session.message.emit("There is no table or figure here to export.")
    elif isinstance(view, Canvas):
        if path := choose_file(panel, session, view.accessibleName(), figures.FILE_TYPES):
            export_figure(view, session, view.layout_of, path)
    elif path := choose_file(panel, session, view.accessibleName(), tables.FILE_TYPES):
        titles, rows = _contents(view)
        _attempt(panel, session, path, lambda: tables.write_table(titles, rows, path))


def choose_file(parent: QWidget, session: Session, name: str, types: Sequence[str]) -> Path | None:
    proposal = Path("-".join(re.findall(r"\w+", name.lower())))
    chosen = file_to_save(parent, session, f"Export: {name}", proposal, types)
    return chosen[0] if chosen else None


def export_figure(canvas: Canvas, session: Session, layout: Layout, path: Path) -> None:
    """The picture is laid out again, with no text cut short."""
    fonts = fonts_of(session.theme, whole=True)
    picture = layout(fonts, max(canvas.picture_room, FIGURE_WIDTH * fonts.unit))
    _attempt(canvas, session, path, lambda: figures.write_figure(picture, fonts, session.theme, path))


def _attempt(parent: QWidget, session: Session, path: Path, write: Callable[[], None]) -> None:
    try:
        write()
    except (OSError, InputError) as error:
        complain(parent, "The view could not be exported.", describe(error))
    else:
        session.message.emit(f"Exported {path.name}")


def _contents(view: QTableView) -> tuple[list[str], list[list[tables.Value]]]:
    """Figures in a column that is not set to the left are numbers. Links with no heading are left out."""
    model, across, down = view.model(), Qt.Orientation.Horizontal, Qt.Orientation.Vertical
    titles = {
        at: str(model.headerData(at, across) or "") for at in range(model.columnCount()) if not view.isColumnHidden(at)
    }
    links = view.links if isinstance(view, LinkedTable) else ()
    titles = {at: title for at, title in titles.items() if title or at not in links}

    def value(row: int, column: int) -> tables.Value:
        index = model.index(row, column)
        text, alignment = str(index.data() or "").strip(), index.data(Qt.ItemDataRole.TextAlignmentRole)
        numeric = alignment is not None and not alignment & Qt.AlignmentFlag.AlignLeft and _NUMBER.fullmatch(text)
        return Decimal(text.replace(",", "")) if numeric else text

    named = not view.verticalHeader().isHidden()
    rows = [
        [*[str(model.headerData(row, down))] * named, *(value(row, column) for column in titles)]
        for row in range(model.rowCount())
        if not view.isRowHidden(row)
    ]
    return [*[""] * named, *titles.values()], rows
