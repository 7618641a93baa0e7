"""The tag sequences that are still outside any phrase."""

from chunkwright.gui.panel import PanelSpec

PANEL = PanelSpec("Coverage", "CoveragePanel", "results")
