"""The window: a Qt-free workspace, the session that keeps it current, and one folder a panel."""
