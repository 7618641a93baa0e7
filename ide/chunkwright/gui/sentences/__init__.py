"""The open text's sentences, with filters."""

from chunkwright.gui.panel import Command, PanelSpec

PANEL = PanelSpec(
    "Sentences",
    "SentencesPanel",
    "sentences",
    commands=(
        Command("Debug", "Next &sentence", "next_sentence", "Ctrl+Down", "arrow-down", shows_panel=False),
        Command("Debug", "Previous s&entence", "previous_sentence", "Ctrl+Up", "arrow-up", shows_panel=False),
        Command("Test", "Sentences &changed by the last edit", "show_changed"),
    ),
)
