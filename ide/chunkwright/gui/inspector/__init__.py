"""The readings of the selected words, and how agreement narrowed them."""

from chunkwright.gui.panel import Command, PanelSpec

PANEL = PanelSpec(
    "Inspector",
    "InspectorPanel",
    "side",
    commands=(Command("Debug", "What i&f the tagger had said…", "what_if", "Ctrl+I", "pencil-outline"),),
)
