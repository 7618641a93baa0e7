"""The grammar's files, levels and rules, with the number of each rule's matches."""

from chunkwright.gui.panel import PanelSpec

PANEL = PanelSpec("Outline", "OutlinePanel", "outline")
