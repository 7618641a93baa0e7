"""Warnings about mistyped tags, features and values, for commands that do not parse their whole input."""

from dataclasses import replace

from chunkwright.engine import Engine
from chunkwright.language.checks.vocabulary import unknown_names
from chunkwright.language.rules import Cascade
from chunkwright.model.corpus import Corpus, Inventory
from chunkwright.model.errors import Diagnostic


def slips(cascade: Cascade, *corpora: Corpus) -> list[Diagnostic]:
    """No rule runs: the words only pass through the grammar's lexicons and tagsets."""
    engine, inventory = Engine(replace(cascade, levels=())), Inventory()
    for corpus in corpora:
        inventory.add(engine.parse(corpus).corpus)
    return unknown_names(cascade, inventory)
