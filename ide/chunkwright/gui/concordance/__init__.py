"""Any pattern, looked for in the open text."""

from chunkwright.gui.panel import Command, PanelSpec

PANEL = PanelSpec(
    "Concordance",
    "ConcordancePanel",
    "results",
    commands=(Command("Grammar", "Search the te&xt for a pattern", "start_search", "Ctrl+Shift+F", "text-search"),),
)
