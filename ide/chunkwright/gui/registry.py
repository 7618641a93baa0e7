"""The panels, by the names of their packages, in the order of their tabs."""

PANELS: list[str] = [
    # One line a panel.
]
