"""The grammar's examples, suites and gold corpora, and what has changed since a baseline."""

from chunkwright.gui.panel import Command, PanelSpec

COMMANDS = (
    Command("Test", "&Run the tests", "run_tests", "F6", "playlist-check"),
    Command("Test", "Add this sentence to the &suite", "add_sentence", "Ctrl+Shift+A", "playlist-plus", False),
    Command("Test", "Add a suite or gold &corpus…", "add_file"),
    Command("Test", "Save as the &baseline", "save_baseline", "Ctrl+Shift+B", "flag-outline"),
    Command("Test", "Show the &errors", "show_errors", "Ctrl+Shift+E"),
    Command("Test", "Edit this sentence's &gold", "annotate", "Ctrl+Shift+D", "pencil-outline"),
    Command("Test", "E&xport a report…", "export_report"),
)
PANEL = PanelSpec("Regression", "RegressionPanel", "results", COMMANDS)
