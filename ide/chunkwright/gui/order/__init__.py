"""How the rules act on each other, and what another order would do."""

from chunkwright.gui.panel import Command, PanelSpec

COMMANDS = (Command("Test", "Find a better &order", "find_order", "Ctrl+Shift+R", "sort-variant"),)
PANEL = PanelSpec("Rule order", "OrderPanel", "results", COMMANDS)
