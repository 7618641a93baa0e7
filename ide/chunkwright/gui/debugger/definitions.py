"""Finds out what a grammar calls its tests, since a cascade keeps only their meaning."""

from functools import lru_cache

from chunkwright.engine.labels import Names
from chunkwright.gui.workspace.state import Compiled
from chunkwright.language import analyse
from chunkwright.language import patterns as p


@lru_cache(maxsize=1)
def names_of_tests(compiled: Compiled, main: str) -> Names:
    """Compiles a rule for each definition and list. For a job."""
    text, texts = compiled.texts[main], compiled.texts
    symbols = analyse(text, main, texts).symbols
    kinds = {it.name: it.kind for it in symbols if it.is_definition and it.kind in ("define", "list")}
    rules = "".join(f"({name}) -> keep;\n" for name in kinds)
    cascade = analyse(f"{text}\nlevel definitions;\n{rules}", main, texts).cascade
    names: dict[p.Test | p.Entries, str] = {}
    for (name, kind), rule in zip(kinds.items(), cascade.levels[-1].rules if cascade else (), strict=False):
        for part in p.walk(rule.pattern, False) if kind == "list" else [rule.pattern]:
            if isinstance(part, p.One | p.Entries):
                names.setdefault(part.test if isinstance(part, p.One) else part, name)
    return {test: name for test, name in names.items() if not isinstance(test, p.Category | p.Always)}
