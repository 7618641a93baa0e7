"""The main window: its menus, docks, status bar and dialogs."""
