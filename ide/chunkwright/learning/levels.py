"""Which level of a grammar its gold data is about."""

from chunkwright.language.rules import Cascade
from chunkwright.model.corpus import GoldKind


def usual_level(cascade: Cascade, kind: GoldKind | None) -> str | None:
    """Chunk tags are compared with the level `chunks`, if later levels follow it."""
    names = [level.name.split("#")[0] for level in cascade.levels]
    return "chunks" if kind == "chunks" and "chunks" in names and names[-1] != "chunks" else None
