"""The dialogs of the File, Grammar and Help menus."""
