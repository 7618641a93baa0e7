"""Shows the current sentence's result and gold, in the Result panel and under the debugger's levels."""

from functools import partial

from chunkwright.formats import show
from chunkwright.gui import registry
from chunkwright.gui.debugger import wording
from chunkwright.gui.debugger.moments import Moment
from chunkwright.gui.debugger.result import ResultOptions, Why, result_picture
from chunkwright.gui.debugger.sentence_canvas import SentenceCanvas
from chunkwright.gui.pictures.shapes import Link
from chunkwright.gui.session import Session
from chunkwright.gui.workspace.differences import Difference
from chunkwright.model.sentences import Relation


class ResultCanvas(SentenceCanvas):
    def __init__(self, session: Session, brief: bool) -> None:
        super().__init__(session, "The result of the current sentence")
        self.moment: Moment | None = None
        self._brief = brief
        self._options: ResultOptions | None = None
        self.followed.connect(self._follow)
        self.opened.connect(self._open)
        self.entered.connect(self._enter)
        self.climbed.connect(session.step_difference)
        self.widened.connect(self._widen)
        for signal in (session.selection_changed, session.evaluator.changed):
            signal.connect(self._renew)

    def show_moment(self, moment: Moment) -> None:
        old, self.moment = self.moment, moment
        if old is None or old.traced is not moment.traced:
            self._present(from_top=old is None or old.traced.place != moment.traced.place)
        else:
            self._renew()

    def _wanted(self) -> ResultOptions:
        assert self.moment
        place, workspace = self.moment.traced.place, self._workspace
        new = self._session.evaluator.errors_of("broke") if place.corpus is workspace.corpus else {}
        return ResultOptions(workspace.difference, new.get(place.index, ()), self._brief)

    def _renew(self) -> None:
        if self._is_current() and self._wanted() != self._options:
            self._present(from_top=False)

    def _present(self, from_top: bool) -> None:
        moment, old, self._options = self.moment, self._options, self._wanted()
        assert moment
        result, gold = moment.trace.result, moment.traced.gold
        told = [show(result, "brackets", moment.presentation).strip()]
        told += [wording.difference_text(result, it) for it in gold.differences] if gold else []
        self.show_layout(partial(result_picture, moment, self._options), "\n".join(told), from_top)
        if old is None or old.chosen != self._options.chosen:
            self.reveal_focus()

    def _is_current(self) -> bool:
        return self.moment is not None and self.moment.traced is self._workspace.traced

    def _follow(self, link: Link) -> None:
        session = self._session
        if not self._is_current():
            return
        if isinstance(link.value, Why):
            session.show_difference(link.value.difference)
            session.ask_panel(registry.WHY_NOT, lambda it: it.ask_anew())
        elif isinstance(link.value, Difference):
            session.show_difference(link.value)
        else:
            if isinstance(link.value, Relation):
                session.select_relation(link.value)
            elif link.selection:
                session.set_position(None)
                session.select(link.selection)
            session.show_rule(link.rule)

    def _open(self, link: Link) -> None:
        if self._is_current():
            made = link.made
            self._session.ask_panel(registry.DEBUGGER, lambda it: it.go(made) if made else it.setFocus())

    def _enter(self) -> None:
        selection = self._workspace.selection
        if self.moment and selection and (link := self.moment.phrase_link(selection)):
            self._follow(link)
        else:
            self._session.ask_panel(registry.WHY_NOT, lambda it: it.ask_anew())

    def _widen(self) -> None:
        selection = self._workspace.selection
        if self.moment and selection and (phrase := self.moment.phrase_around(selection)):
            self._session.select(phrase)
