"""The grammar's errors and warnings."""

from chunkwright.gui.panel import PanelSpec

PANEL = PanelSpec("Problems", "ProblemsPanel", "results")
