"""New rules and small edits for a group of errors, each with its measured gain."""

from chunkwright.gui.panel import Command, PanelSpec

PANEL = PanelSpec(
    "Suggestions",
    "SuggestionsPanel",
    "results",
    commands=(Command("Grammar", "Su&ggest edits", "search", icon="lightbulb-on-outline"),),
)
