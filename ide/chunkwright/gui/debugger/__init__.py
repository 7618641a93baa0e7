"""The current sentence, level by level and match by match."""

from chunkwright.gui.panel import Command, PanelSpec

COMMANDS = (
    Command("Debug", "Go to the &input", "to_input", "Ctrl+Shift+F11", "page-first"),
    Command("Debug", "Previous le&vel", "previous_level", "Shift+F11", "chevron-triple-left"),
    Command("Debug", "Previous m&atch", "previous_match", "Shift+F8", "chevron-double-left"),
    Command("Debug", "Previous i&tem", "previous_item", "Shift+F7", "chevron-left"),
    Command("Debug", "Next ite&m", "next_item", "F7", "chevron-right"),
    Command("Debug", "Next matc&h", "next_match", "F8", "chevron-double-right"),
    Command("Debug", "Next &level", "next_level", "F11", "chevron-triple-right"),
    Command("Debug", "Go to the &result", "to_result", "Ctrl+F11", "page-last"),
    Command("Debug", "Run to the &next breakpoint", "next_breakpoint", "F5", "play"),
    Command("Debug", "Run back to the &previous breakpoint", "previous_breakpoint", "Shift+F5"),
    Command("Debug", "&Why not?", "why_not", "Ctrl+Shift+Y", "help-circle-outline"),
    Command("Debug", "T&ype a sentence", "type_sentence", "Ctrl+K", "keyboard-outline"),
    Command("Debug", "Next view of the step", "next_view", "Ctrl+F7"),
    Command("File", "E&xport the debugger's view…", "export", "", "export-variant"),
)
PANEL = PanelSpec("Debugger", "DebuggerPanel", "debugger", COMMANDS)
