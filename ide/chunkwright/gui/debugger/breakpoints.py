"""Runs through the open text to the next match of a rule that has a breakpoint."""

from collections.abc import Callable, Collection

import numpy as np

from chunkwright.evaluation.variants import fired_in
from chunkwright.gui.debugger import stepping
from chunkwright.gui.session import Session
from chunkwright.gui.workspace.state import Place, Position
from chunkwright.model.analysis import Analysis


def sentences_with(analysis: Analysis, rules: Collection[str], index: int, forwards: bool) -> list[int]:
    """The nearest few sentences in which one of the rules fires, going round the end of the text.

    A match of markers alone, between two sentences, counts for both: their traces tell.
    """
    sentences = np.unique(np.concatenate([fired_in(analysis, rule) for rule in rules]))
    distances = ((sentences - index) * (1 if forwards else -1) - 1) % len(analysis)
    return [int(sentence) for sentence in sentences[np.argsort(distances)[:3]]]


class BreakpointRunner:
    """With no breakpoint set, the rule under the cursor serves as one."""

    def __init__(self, session: Session, arrive: Callable[[Position], None]) -> None:
        self._session, self._workspace, self._arrive = session, session.workspace, arrive
        self._rules: Collection[str] = ()
        self._forwards, self._awaits_parse = True, False
        self._going: Place | None = None
        self._others: list[int] = []
        session.trace_changed.connect(self._traced)
        session.analysis_changed.connect(self._parsed)

    def run(self, forwards: bool) -> None:
        workspace = self._workspace
        known = workspace.compiled.rules if workspace.compiled else {}
        self._rules = sorted(rule for rule in workspace.breakpoints if rule in known)
        self._rules = self._rules or [rule for rule in [workspace.rule] if rule and rule in known]
        self._forwards = forwards
        if not self._rules:
            self._session.message.emit("Set a breakpoint first: put the cursor on a rule and press F9.")
        elif workspace.trace and (
            hit := stepping.breakpoint_in(workspace.trace, self._rules, workspace.position, forwards)
        ):
            self._arrive(hit)
        elif workspace.corpus:
            self._search()
        else:
            self._say("no further match in this sentence")

    def _search(self) -> None:
        workspace, rules, forwards = self._workspace, self._rules, self._forwards
        parsed, place = workspace.parsed, workspace.place
        self._awaits_parse = parsed is None or parsed.engine.cascade is not workspace.cascade
        if parsed is None or self._awaits_parse:
            self._session.pipeline.hurry()
            if not self._session.jobs.running("parse"):
                self._session.pipeline.parse()
            return
        index = place.index if place and place.corpus is parsed.corpus else -1 if forwards else len(parsed.corpus)

        def done(found: list[int]) -> None:
            if found and (found[0] - index) * (1 if forwards else -1) <= 0:
                self._say(f"no further match, so this is the {'first' if forwards else 'last'} again")
            if workspace.corpus is parsed.corpus:
                self._visit(found)

        self._session.jobs.start("breakpoint", lambda _: sentences_with(parsed.analysis, rules, index, forwards), done)

    def _visit(self, sentences: list[int]) -> None:
        if sentences and self._workspace.corpus:
            self._going, self._others = Place(self._workspace.corpus, sentences[0]), sentences[1:]
            self._session.go_to(self._going)
        else:
            self._say("no match in this text")

    def _say(self, text: str) -> None:
        self._session.message.emit(f"{', '.join(self._rules)}: {text}.")

    def _parsed(self) -> None:
        if self._awaits_parse and self._workspace.parsed:
            self._search()
        else:
            self._awaits_parse = False

    def _traced(self) -> None:
        traced, going = self._workspace.traced, self._going
        self._going = None
        if traced and traced.place == going:
            hit = stepping.breakpoint_in(traced.trace, self._rules, None, self._forwards)
            if hit:
                self._arrive(hit)
            else:
                self._visit(self._others)
