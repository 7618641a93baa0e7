"""From a grammar's text, or a file that holds one, to a cascade and warnings."""

import re
from pathlib import Path
from typing import NamedTuple

from chunkwright.language.loading import analyse
from chunkwright.language.nltk_import.differences import differences
from chunkwright.language.nltk_import.grammar import read_stages
from chunkwright.language.nltk_import.levels import CascadeWriter
from chunkwright.language.nltk_import.python_source import EmbeddedGrammar, grammars_in, placed_lines
from chunkwright.model.errors import Diagnostic, GrammarError, Span, input_error

MOST_LOOPS = 100
_PYTHON = re.compile(r"""RegexpParser\(|"{3}|'{3}|^\s*\w+\s*=\s*\(?\w?["']""")


class Translation(NamedTuple):
    """Unless there are warnings, the cascade in `text` chunks as NLTK does."""

    text: str
    warnings: tuple[Diagnostic, ...]


def translate(text: str, file: str = "<grammar>", loop: int | None = None, pick: str | None = None) -> Translation:
    """Translates a grammar, or one in Python source. `pick` chooses among several, by variable or by line number.

    `loop` overrides the number of times that the stages run.
    """
    if file.lower().endswith((".py", ".pyw")) or _holds_python(text):
        grammar = _choose(grammars_in(text, file), pick, file)
        lines = placed_lines(grammar, text, file)
        loop = loop or grammar.loop
        if loop is None:
            raise input_error("this grammar's `loop` is not a plain number: give it with --loop", file, grammar.line)
    else:
        numbered = enumerate(text.split("\n"), 1)
        lines = [(Span(file, number, len(line) - len(line.lstrip()) + 1), line) for number, line in numbered]
    loop = 1 if loop is None else loop
    if not 1 <= loop <= MOST_LOOPS:
        raise input_error(f"`loop` is {loop}, and must be from 1 to {MOST_LOOPS}: give it with --loop", file)
    return _translate(lines, file, loop)


def _translate(lines: list[tuple[Span, str]], file: str, loop: int) -> Translation:
    stages = read_stages(lines)
    for rule in (rule for stage in stages for rule in stage.rules):
        rule.warnings += differences(rule)
    warnings = [
        Diagnostic(line.span, text, "warning") for stage in stages for line in stage.lines for text in line.warnings
    ]
    if not any(stage.rules for stage in stages):
        raise GrammarError(*warnings, Diagnostic(Span(file, 1), "there is no rule here such as `NP: {<DT><NN>}`"))
    writer = CascadeWriter(stages)
    writer.lines.append(f"# Translated from the NLTK grammar in {' '.join(Path(file).name.split())}.")
    for turn in range(1, loop + 1):
        if turn > 1:
            writer.lines += ["", f"# The same stages again: turn {turn} of loop={loop}."]
        for stage in stages:
            if turn == 1 or stage.rules:
                writer.stage(stage, turn)
    text = "\n".join(writer.lines) + "\n"
    for fault in analyse(text).diagnostics:  # NLTK has no limits on a rule's size, and a cascade has.
        if fault.severity == "error":
            cause = f"line {fault.span.line} of the cascade needs mending: {fault.message}"
            warnings.append(Diagnostic(Span(file), cause, "warning"))
    return Translation(text, tuple(warnings))


def _holds_python(text: str) -> bool:
    code = [line.partition("#")[0] for line in text.split("\n")]
    return any(_PYTHON.search(line) for line in code)


def _choose(grammars: list[EmbeddedGrammar], pick: str | None, file: str) -> EmbeddedGrammar:
    if not grammars:
        cause = "no grammar string was found; if the program builds it as it runs, print it into a text file"
        raise input_error(cause, file, 1)
    chosen = [grammar for grammar in grammars if pick in (None, grammar.name, str(grammar.line))]
    if len({grammar.text for grammar in chosen}) == 1 and len({grammar.loop for grammar in chosen}) > 1:
        return chosen[0]._replace(loop=None)
    if len({grammar.text for grammar in chosen}) != 1:
        listed = ", ".join(f"{grammar.name or 'one'} on line {grammar.line}" for grammar in grammars)
        raise input_error(
            f"choose a grammar with --pick NAME or --pick LINE: there is {listed}", file, grammars[0].line
        )
    return chosen[0]
