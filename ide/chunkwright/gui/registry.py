"""The panels, in the order of their tabs, with their menu entries. A panel's module is imported when it is needed."""

from __future__ import annotations

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

if TYPE_CHECKING:
    from chunkwright.gui.concordance.panel import ConcordancePanel
    from chunkwright.gui.coverage.panel import CoveragePanel
    from chunkwright.gui.debugger.panel import DebuggerPanel
    from chunkwright.gui.debugger.result_panel import ResultPanel
    from chunkwright.gui.debugger.why_not import WhyNot
    from chunkwright.gui.inspector.panel import InspectorPanel
    from chunkwright.gui.order.panel import OrderPanel
    from chunkwright.gui.outline.panel import OutlinePanel
    from chunkwright.gui.panel import Panel
    from chunkwright.gui.problems.panel import ProblemsPanel
    from chunkwright.gui.regression.panel import RegressionPanel
    from chunkwright.gui.sentences.panel import SentencesPanel
    from chunkwright.gui.suggestions.panel import SuggestionsPanel
    from chunkwright.gui.tags.panel import TagsPanel

P = TypeVar("P", bound="Panel")
Area = Literal["outline", "sentences", "result", "side", "debugger", "answers", "results", "lookup"]
"""A kind of panel. Each layout in `shell/layouts.py` has a place for some of these."""


@dataclass(frozen=True)
class MenuEntry(Generic[P]):
    """It works before its panel has been built."""

    menu: Literal["File", "Edit", "View", "Grammar", "Debug", "Test"]
    text: str
    act: Callable[[P], object]
    keys: str = ""
    icon: str = ""
    shows_panel: bool = True

    @property
    def name(self) -> str:
        return self.text.replace("&", "")


@dataclass(frozen=True, eq=False)
class PanelSpec(Generic[P]):
    """`widget` is the path of the panel's class within `gui`. Saved layouts know the panel by its `name`."""

    name: str
    title: str
    widget: str
    area: Area
    entries: tuple[MenuEntry[P], ...] = ()

    def load(self) -> type[P]:
        module, _, name = self.widget.rpartition(".")
        widget: type[P] = getattr(importlib.import_module(f"chunkwright.gui.{module}"), name)
        return widget


OUTLINE: PanelSpec[OutlinePanel] = PanelSpec("outline", "Outline", "outline.panel.OutlinePanel", "outline")
SENTENCES: PanelSpec[SentencesPanel] = PanelSpec(
    "sentences",
    "Sentences",
    "sentences.panel.SentencesPanel",
    "sentences",
    (
        MenuEntry("Debug", "Next &sentence", lambda it: it.step(1), "Ctrl+Down", "arrow-down", shows_panel=False),
        MenuEntry("Debug", "Previous s&entence", lambda it: it.step(-1), "Ctrl+Up", "arrow-up", shows_panel=False),
        MenuEntry("Test", "Sentences &changed by the last edit", lambda it: it.show_changed()),
    ),
)
DEBUGGER: PanelSpec[DebuggerPanel] = PanelSpec(
    "debugger",
    "Debugger",
    "debugger.panel.DebuggerPanel",
    "debugger",
    (
        MenuEntry("Debug", "Go to the &input", lambda it: it.to_input(), "Ctrl+Shift+F11", "page-first"),
        MenuEntry("Debug", "Previous le&vel", lambda it: it.step("level", False), "Shift+F11", "chevron-triple-left"),
        MenuEntry("Debug", "Previous m&atch", lambda it: it.step("match", False), "Shift+F8", "chevron-double-left"),
        MenuEntry("Debug", "Previous i&tem", lambda it: it.step("item", False), "Shift+F7", "chevron-left"),
        MenuEntry("Debug", "Next ite&m", lambda it: it.step("item"), "F7", "chevron-right"),
        MenuEntry("Debug", "Next matc&h", lambda it: it.step("match"), "F8", "chevron-double-right"),
        MenuEntry("Debug", "Next &level", lambda it: it.step("level"), "F11", "chevron-triple-right"),
        MenuEntry("Debug", "Go to the &result", lambda it: it.to_result(), "Ctrl+F11", "page-last"),
        MenuEntry("Debug", "Run to the &next breakpoint", lambda it: it.run_to_break(), "F5", "play"),
        MenuEntry("Debug", "Run back to the &previous breakpoint", lambda it: it.run_to_break(False), "Shift+F5"),
        MenuEntry("Debug", "&Why not?", lambda it: it.why_not(), "Ctrl+Shift+Y", "help-circle-outline"),
        MenuEntry("Debug", "T&ype a sentence", lambda it: it.type_sentence(), "Ctrl+K", "keyboard-outline"),
        MenuEntry("Debug", "Next view of the step", lambda it: it.next_view(), "Ctrl+F7"),
        MenuEntry("File", "E&xport the debugger's view…", lambda it: it.export(), "", "export-variant"),
    ),
)
INSPECTOR: PanelSpec[InspectorPanel] = PanelSpec(
    "inspector",
    "Inspector",
    "inspector.panel.InspectorPanel",
    "side",
    (MenuEntry("Debug", "What i&f the tagger had said…", lambda it: it.what_if(), "Ctrl+I", "pencil-outline"),),
)
REGRESSION: PanelSpec[RegressionPanel] = PanelSpec(
    "regression",
    "Regression",
    "regression.panel.RegressionPanel",
    "results",
    (
        MenuEntry("Test", "&Run the tests", lambda it: it.run_tests(), "F6", "playlist-check"),
        MenuEntry(
            "Test",
            "Add this sentence to the &suite",
            lambda it: it.tests.add_current(),
            "Ctrl+Shift+A",
            "playlist-plus",
            shows_panel=False,
        ),
        MenuEntry("Test", "Add a suite or gold &corpus…", lambda it: it.add_file()),
        MenuEntry("Test", "Save as the &baseline", lambda it: it.save_baseline(), "Ctrl+Shift+B", "flag-outline"),
        MenuEntry("Test", "Compare with the baseli&ne", lambda it: it.pasts.choose(None), shows_panel=False),
        MenuEntry("Test", "Compare with the &last save", lambda it: it.pasts.choose("save"), shows_panel=False),
        MenuEntry("Test", "Compare with a Git re&vision…", lambda it: it.pasts.choose("revision"), shows_panel=False),
        MenuEntry("Test", "Compare with another &file…", lambda it: it.pasts.choose("file"), shows_panel=False),
        MenuEntry("Test", "Show the &errors", lambda it: it.show_page("Errors"), "Ctrl+Shift+E"),
        MenuEntry("Test", "Edit this sentence's &gold", lambda it: it.annotate(), "Ctrl+Shift+D", "pencil-outline"),
        MenuEntry("Test", "E&xport a report…", lambda it: it.export_report()),
    ),
)
CONCORDANCE: PanelSpec[ConcordancePanel] = PanelSpec(
    "concordance",
    "Concordance",
    "concordance.panel.ConcordancePanel",
    "lookup",
    (
        MenuEntry(
            "Grammar", "Search the te&xt for a pattern", lambda it: it.start_search(), "Ctrl+Shift+F", "text-search"
        ),
    ),
)
ORDER: PanelSpec[OrderPanel] = PanelSpec(
    "order",
    "Rule order",
    "order.panel.OrderPanel",
    "results",
    (MenuEntry("Test", "Find a better &order", lambda it: it.find_order(), "Ctrl+Shift+R", "sort-variant"),),
)
SUGGESTIONS: PanelSpec[SuggestionsPanel] = PanelSpec(
    "suggestions",
    "Suggestions",
    "suggestions.panel.SuggestionsPanel",
    "results",
    (MenuEntry("Grammar", "Su&ggest edits", lambda it: it.search(), icon="lightbulb-on-outline"),),
)
COVERAGE: PanelSpec[CoveragePanel] = PanelSpec("coverage", "Coverage", "coverage.panel.CoveragePanel", "lookup")
TAGS: PanelSpec[TagsPanel] = PanelSpec("tags", "Tags", "tags.panel.TagsPanel", "lookup")
PROBLEMS: PanelSpec[ProblemsPanel] = PanelSpec("problems", "Problems", "problems.panel.ProblemsPanel", "lookup")
RESULT: PanelSpec[ResultPanel] = PanelSpec("result", "Result", "debugger.result_panel.ResultPanel", "result")
WHY_NOT: PanelSpec[WhyNot] = PanelSpec("why_not", "Why not", "debugger.why_not.WhyNot", "answers")

PANELS: tuple[PanelSpec[Any], ...] = (
    *(OUTLINE, SENTENCES, DEBUGGER, INSPECTOR, REGRESSION, CONCORDANCE),
    *(ORDER, SUGGESTIONS, COVERAGE, TAGS, PROBLEMS, RESULT, WHY_NOT),
)
