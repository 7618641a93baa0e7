"""The panels, by the names of their packages, in the order of their tabs."""

PANELS: list[str] = [
    "outline",
    "sentences",
    "debugger",
    "inspector",
    "regression",
    "concordance",
    "order",
    "suggestions",
    "coverage",
    "tags",
    "problems",
]
