"""Colours, fonts and icons, for the light and the dark look."""

from functools import cache
from itertools import chain, count
from typing import TypeVar

from PySide6.QtCore import QObject, QSize, Qt, Signal
from PySide6.QtGui import QAction, QColor, QFont, QFontDatabase, QIcon, QPalette
from PySide6.QtWidgets import QAbstractButton, QApplication, QWidget

from chunkwright.model.shipped import shipped

HasIcon = TypeVar("HasIcon", bound=QAction | QAbstractButton)

COLORS = {
    "window": ("#f1f2f5", "#25272c"),
    "base": ("#ffffff", "#1b1d21"),
    "alternate": ("#f6f7f9", "#212328"),
    "button": ("#fbfbfc", "#33363d"),
    "border": ("#d3d6dd", "#3c4048"),
    "text": ("#1d2129", "#dfe2e8"),
    "muted": ("#626a78", "#9aa1ad"),
    "faint": ("#9aa1ad", "#676e7a"),
    "accent": ("#1f62c9", "#74aaf7"),
    "selection": ("#d3e3fc", "#2c4468"),
    "highlight": ("#fff1b8", "#4d4320"),
    "good": ("#19733a", "#6fcf8b"),
    "bad": ("#c1272d", "#ff8a87"),
    "bad_fill": ("#fde6e6", "#472426"),
    "warning": ("#8f5c00", "#e8b85a"),
    "warning_fill": ("#fff4d6", "#3f351c"),
    "keyword": ("#8430b5", "#cf9bf2"),
    "string": ("#23732f", "#9ccf8c"),
    "tag": ("#14599e", "#80b8f5"),
    "feature": ("#0b7075", "#62c9cc"),
    "capture": ("#a84c0a", "#f0a868"),
}
LABEL_HUES = (214, 140, 28, 280, 182, 316, 52, 250, 92, 198, 160, 298)
"""Red is left to errors. Further labels take these hues again, each round in another shade."""
USUAL_LABELS = {"NP": 0, "AP": 1, "ADJP": 1, "VP": 2, "VG": 2, "PP": 3, "ADVP": 4, "SBAR": 5}
ROLES = {
    "window": ("Window",),
    "base": ("Base", "ToolTipBase"),
    "alternate": ("AlternateBase",),
    "button": ("Button", "Light"),
    "border": ("Mid", "Midlight", "Dark"),
    "text": ("WindowText", "Text", "ButtonText", "ToolTipText", "HighlightedText"),
    "muted": ("PlaceholderText",),
    "accent": ("Link", "LinkVisited", "Accent"),
    "selection": ("Highlight",),
}
MODES = ("system", "light", "dark")
ZOOM_STEPS = range(-3, 13)
_hsl = cache(QColor.fromHsl)


class Theme(QObject):
    """`changed` follows a change of colours or of zoom."""

    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.mode, self.dark, self.zoom = "system", False, 0
        self._icons: dict[tuple[str, str], QIcon] = {}
        self._slots: dict[str, int] = {}
        self._font = QFontDatabase.systemFont(QFontDatabase.SystemFont.GeneralFont)
        QApplication.styleHints().colorSchemeChanged.connect(self._follow_system)

    def color(self, name: str) -> QColor:
        return QColor(COLORS[name][self.dark])

    def label_color(self, label: str) -> QColor:
        """The colour of a label's text and brackets."""
        return self._shade(label, 170, 180) if self.dark else self._shade(label, 200, 76)

    def label_fill(self, label: str) -> QColor:
        """A ground for a label's phrases, on which `text` and `label_color` can be read."""
        return self._shade(label, 80, 50) if self.dark else self._shade(label, 190, 240)

    def label_hue(self, label: str) -> int:
        """No two labels share a slot. Each keeps the one that it got when it was first seen."""
        if label not in self._slots:
            taken = set(self._slots.values())
            wanted = chain(
                [USUAL_LABELS[label]] if label in USUAL_LABELS else [], count(len(set(USUAL_LABELS.values())))
            )
            self._slots[label] = next(slot for slot in wanted if slot not in taken)
        round_, place = divmod(self._slots[label], len(LABEL_HUES))
        return LABEL_HUES[place] + 7 * round_ % 19

    def forget_labels(self) -> None:
        self._slots.clear()

    def text_font(self) -> QFont:
        """For the words of a sentence."""
        return self._zoomed(QFont(self._font), 1)

    def code_font(self) -> QFont:
        font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
        font.setStyleHint(QFont.StyleHint.Monospace)
        return self._zoomed(font)

    def icon(self, name: str, color: str = "text") -> QIcon:
        """A Material Design icon, such as `play`, in today's colours."""
        if (name, color) not in self._icons:
            import qtawesome

            # Pixmaps are painted without calling Python, which a busy job would hold up.
            drawn = qtawesome.icon(f"mdi6.{name}", color=self.color(color), color_disabled=self.color("faint"))
            icon = self._icons[name, color] = QIcon()
            for mode in (QIcon.Mode.Normal, QIcon.Mode.Disabled):
                icon.addPixmap(drawn.pixmap(QSize(54, 54), mode), mode)
        return self._icons[name, color]

    def problem_icon(self, severity: str) -> QIcon:
        return self.icon("close-circle", "bad") if severity == "error" else self.icon("alert", "warning")

    def set_icon(self, target: HasIcon, name: str) -> HasIcon:
        """Gives an action or a button an icon that follows the theme."""
        target.setProperty("icon_name", name)
        target.setIcon(self.icon(name))
        return target

    def apply(self, mode: str | None = None, zoom: int | None = None) -> None:
        self.mode = mode or self.mode
        self.zoom = self.zoom if zoom is None else min(max(zoom, ZOOM_STEPS[0]), ZOOM_STEPS[-1])
        system_is_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        self.dark = self.mode == "dark" or (self.mode == "system" and system_is_dark)
        self._icons.clear()
        self._dress_application()
        for widget in QApplication.topLevelWidgets():
            self._renew_icons(widget)
        self.changed.emit()

    def _dress_application(self) -> None:
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        if application.property("look") == f"{self.dark} {self.zoom}":
            return
        if application.property("look") is None:
            application.setStyle("Fusion")
        application.setProperty("look", f"{self.dark} {self.zoom}")
        sheet = (shipped("resources") / "window.qss").read_text(encoding="utf-8")
        for name in sorted(COLORS, key=len, reverse=True):
            sheet = sheet.replace(f"@{name}", COLORS[name][self.dark])
        application.setPalette(self._palette())
        application.setFont(self._zoomed(QFont(self._font)))
        application.setStyleSheet(sheet)

    def _renew_icons(self, widget: QWidget) -> None:
        targets: list[QAction | QAbstractButton] = [*widget.findChildren(QAction)]
        for target in (*targets, *widget.findChildren(QAbstractButton)):
            if name := target.property("icon_name"):
                target.setIcon(self.icon(name))

    def _palette(self) -> QPalette:
        palette = QPalette(self.color("button"), self.color("window"))
        for name, roles in ROLES.items():
            for role in roles:
                palette.setColor(QPalette.ColorRole[role], self.color(name))
        for role in ("WindowText", "Text", "ButtonText"):
            palette.setColor(QPalette.ColorGroup.Disabled, QPalette.ColorRole[role], self.color("faint"))
        return palette

    def _zoomed(self, font: QFont, larger: int = 0) -> QFont:
        font.setPointSizeF(max(5.0, self._font.pointSizeF() + self.zoom + larger))
        return font

    def _shade(self, label: str, saturation: int, lightness: int) -> QColor:
        hue, round_ = self.label_hue(label), self._slots[label] // len(LABEL_HUES)
        return _hsl(hue, round(saturation * (1, 0.45, 0.7)[round_ % 3]), lightness - 4 * (round_ % 2))

    def _follow_system(self) -> None:
        if self.mode == "system":
            self.apply()
