"""The text's tags, with counts and examples, and the table that decodes them."""

from chunkwright.gui.panel import PanelSpec

PANEL = PanelSpec("Tags", "TagsPanel", "results")
