"""Steps through the current sentence. The editor follows, and everything shown leads to its rule."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QHBoxLayout, QMenu, QVBoxLayout

from chunkwright.gui import registry
from chunkwright.gui.debugger import stepping, wording
from chunkwright.gui.debugger.breakpoints import BreakpointRunner
from chunkwright.gui.debugger.cascade import Fold
from chunkwright.gui.debugger.controls import Controls
from chunkwright.gui.debugger.entry import SentenceBar
from chunkwright.gui.debugger.grid import GridOptions
from chunkwright.gui.debugger.moments import Moment, moment_of
from chunkwright.gui.debugger.views import AUTOMATON, CASCADE, VIEWS, Views, empty_hint
from chunkwright.gui.exporting.figures import FILE_TYPES
from chunkwright.gui.exporting.views import choose_file, export_figure
from chunkwright.gui.jobs import SENTENCE
from chunkwright.gui.panel import Panel
from chunkwright.gui.pictures.shapes import Link
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.buttons import button_for
from chunkwright.gui.widgets.elided import Elided
from chunkwright.gui.widgets.plain import menu_text
from chunkwright.gui.workspace.differences import Difference
from chunkwright.gui.workspace.state import Position
from chunkwright.model.sentences import Relation

ADVICE = "Click a bracket to reach its rule. Drag over words to ask why no rule took them."


class DebuggerPanel(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.moment: Moment | None = None
        self.controls, self.bar, self.views = Controls(self.theme, session.keymap), SentenceBar(session), Views(session)
        self.canvas, self.account = self.views.canvas, Elided()
        self._runner = BreakpointRunner(session, self.go)
        self._offers = [
            self._action("Why not?", self.why_not, "help-circle-outline"),
            self._action("Make a rule…", session.make_rule, "code-brackets"),
            self._action("Make a test…", session.make_test, "flask-outline"),
        ]
        self._editing = [
            self._action("Copy", self._copy, keys=QKeySequence.StandardKey.Copy),
            self._action("Try the copied sentence", self._paste, keys=QKeySequence.StandardKey.Paste),
        ]
        self.notes = self._option("Show tags and changed features", "debugger_notes", True)
        self.idle_levels = self._option("Always show levels that change nothing", "debugger_idle_levels", False)
        self.one_level = self._option("Show only the current level", "debugger_one_level", False)
        self.whole_automaton = self._option("Draw all of a large automaton", "debugger_whole_automaton", False)
        self._lay_out()
        self.setFocusProxy(self.canvas)
        self._connect()

    def _action(
        self, text: str, act: Callable[[], object], icon: str = "", keys: QKeySequence.StandardKey | None = None
    ) -> QAction:
        action = QAction(text, self, iconText=text.rstrip("…"))
        action.triggered.connect(lambda: act())
        if keys:
            action.setShortcuts(keys)
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self.canvas.addAction(action)
        return self.theme.set_icon(action, icon) if icon else action

    def _option(self, text: str, setting: str, default: bool) -> QAction:
        action = self.controls.options.addAction(text)
        action.setCheckable(True)
        action.setChecked(bool(self.session.settings.get(setting, default)))
        action.toggled.connect(lambda checked: self.session.settings.set(setting, checked))
        action.toggled.connect(self._present)
        return action

    def _lay_out(self) -> None:
        footer, layout = QHBoxLayout(), QVBoxLayout(self)
        footer.addSpacing(4)
        footer.addWidget(self.account, 1)
        for action in self._offers:
            footer.addWidget(button_for(action))
        layout.setContentsMargins(0, 2, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.controls)
        layout.addWidget(self.bar)
        layout.addWidget(self.views, 1)
        layout.addLayout(footer)

    def _connect(self) -> None:
        session, canvas = self.session, self.canvas
        self.controls.commanded.connect(lambda entry: entry.act(self))
        self.controls.slid.connect(self.go)
        self.controls.views.currentChanged.connect(self._present)
        canvas.followed.connect(self._follow_link)
        canvas.opened.connect(self._open_link)
        canvas.climbed.connect(lambda step: self.step("level", step > 0, again=False))
        canvas.widened.connect(self._widen)
        canvas.entered.connect(self._enter)
        canvas.menu_requested.connect(self._offer_menu)
        self.views.result.menu_requested.connect(self._offer_menu)
        session.grammar_opened.connect(self.views.folds.clear)
        self.follow(self._refresh, session.trace_changed, session.position_changed, session.checked)
        self.follow(self._show_selection, session.selection_changed)
        self.follow(self._redraw_automaton, session.rule_changed, session.attempt_changed, self.theme.changed)

    # Commands

    def to_input(self) -> None:
        self.go(stepping.INPUT)

    def to_result(self) -> None:
        self.go(None)

    def next_view(self) -> None:
        self.controls.views.setCurrentIndex((self.controls.views.currentIndex() + 1) % len(VIEWS))

    def run_to_break(self, forwards: bool = True) -> None:
        self._runner.run(forwards)

    def type_sentence(self) -> None:
        self.bar.open()

    def why_not(self) -> None:
        self.session.ask_panel(registry.WHY_NOT, lambda it: it.ask_anew())

    def export(self) -> None:
        if self.moment is None or self.views.hint:
            self.session.message.emit("This view has nothing to export.")
        elif path := choose_file(self, self.session, self.view, FILE_TYPES):
            self.export_to(path)

    def export_to(self, path: Path) -> None:
        self.views.for_paper(lambda layout: export_figure(self.canvas, self.session, layout, path))

    # Moving

    @property
    def view(self) -> str:
        return VIEWS[self.controls.views.currentIndex()]

    def go(self, position: Position | None) -> None:
        """Moves to a position, and has the editor follow."""
        traced = self.workspace.traced
        if traced is None:
            return
        self.session.show_attempt(None)
        self.session.set_position(position)
        if step := self.workspace.step:
            self.session.show_rule(step.rule, focus=False)
        elif position and position.level >= 0 and traced.engine.cascade is self.workspace.cascade:
            span = traced.engine.cascade.levels[position.level].span
            self.session.show_span(self.session.current_span(span), focus=False)

    def step(self, unit: stepping.Unit, forwards: bool = True, again: bool = True) -> None:
        trace, position = self.workspace.trace, self.workspace.position
        if trace and (again or position or not forwards):
            self.go(stepping.stepped(trace, position, unit, forwards))

    def _is_current(self) -> bool:
        """Whether what is on the canvas belongs to the latest trace."""
        return self.moment is not None and self.moment.traced is self.workspace.traced

    def _follow_link(self, link: Link) -> None:
        if not self._is_current() or self.moment is None:
            return
        if isinstance(link.value, Fold):
            folds = self.views.folds
            for name in link.value.levels:  # Undoing a fold leaves the level to open and close by itself again.
                if folds.pop(name, None) is None:
                    folds[name] = link.value.opens
            self._present()
        elif isinstance(link.value, Difference):
            self.session.show_difference(link.value)
            if link.value.arcs and link.value.gold:
                self.why_not()
        elif isinstance(link.value, Relation):
            self.session.select_relation(link.value)
        elif link.value and self.view == AUTOMATON:
            self.whole_automaton.trigger()
        elif link.position:
            self.go(link.position)
        elif link.made and link.selection and not self.moment.phrase_link(link.selection):
            self.session.set_position(Position(link.made.level))
        if link.selection:
            self.session.select(link.selection)
        if link.rule:
            self.session.show_rule(link.rule)

    def _open_link(self, link: Link) -> None:
        if link.made and self._is_current():
            self.go(link.made)

    def _widen(self) -> None:
        selection = self.workspace.selection
        if self.moment and selection and (phrase := self.moment.phrase_around(selection)):
            self.session.select(phrase)

    def _enter(self) -> None:
        selection = self.workspace.selection
        if self.moment and selection and (link := self.moment.phrase_link(selection)):
            self._follow_link(link)
        else:
            self.why_not()

    # Showing

    def _refresh(self) -> None:
        traced, position = self.workspace.traced, self.workspace.position
        self.controls.show_position(self.workspace.trace, position)
        if traced is None:
            self.session.jobs.cancel("moment")
            self._take(None)
        elif not (self._is_current() and self.moment and self.moment.position == position):
            self.session.jobs.start(
                "moment", lambda _: moment_of(traced, position), self._take, lane=SENTENCE, until_edit=False
            )
        else:
            self.session.jobs.cancel("moment")

    def _take(self, moment: Moment | None) -> None:
        self.moment = moment
        self._present()
        self._give_account()

    def _present(self) -> None:
        if self.moment:
            options = GridOptions(self.notes.isChecked(), self.idle_levels.isChecked(), self.one_level.isChecked())
            self.views.present(self.view, self.moment, options, self.whole_automaton.isChecked())
        else:
            self.views.clear(*empty_hint(self.session))

    def _redraw_automaton(self) -> None:
        if self.view == AUTOMATON and self._is_current():
            self._present()

    def _show_selection(self) -> None:
        self._give_account()
        if self.view == CASCADE and self._is_current():
            self._present()
        elif not QApplication.mouseButtons() or not self.canvas.underMouse():
            self.canvas.reveal_selection()

    def _give_account(self) -> None:
        moment, selection = self.moment, self.workspace.selection
        for action, needed in zip(self._offers, (moment, selection, moment), strict=True):
            action.setEnabled(needed is not None)
        if moment and moment.step:
            step, item = moment.step, moment.item
            told = wording.effects(step) if item is None else wording.item_account(moment.sentence, step.items[item])
            where = "" if item is None else f", item {item + 1} of {len(step.items)}"
            self.account.say(f"{step.rule}{where}: {told}")
        elif moment and (difference := self.workspace.difference):
            self.account.say(wording.difference_text(moment.sentence, difference))
        elif moment and (relation := self.workspace.relation):
            self.account.say(f"Selected: {wording.relation_text(moment.sentence, relation)}, by {relation.rule}")
        elif moment and selection:
            words = wording.words(moment.sentence, selection.start, selection.end)
            self.account.say(
                f"Selected: {str(selection.label) + ' ' if moment.phrase_link(selection) else ''}“{words}”"
            )
        else:
            self.account.say(ADVICE if moment else "", "muted")

    # The context menu

    def _offer_menu(self, point: QPoint) -> None:
        menu, selection = QMenu(self), self.workspace.selection
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(self._offers)
        if link := self.moment and selection and self.moment.phrase_link(selection):
            rule, breaks = menu_text(link.rule), link.rule in self.workspace.breakpoints
            menu.addSeparator()
            menu.addAction(f"Go to the rule {rule}", lambda: self.session.show_rule(link.rule))
            menu.addAction("Step to this match", lambda: self._open_link(link))
            menu.addAction(f"Show all matches of {rule}", lambda: self.session.show_matches(link.rule))
            toggle = f"{'Remove the' if breaks else 'Set a'} breakpoint on {rule}"
            menu.addAction(toggle, lambda: self.session.toggle_breakpoint(link.rule))
        menu.addSeparator()
        menu.addActions(self._editing)
        menu.addAction("Export the view…", self.export)
        menu.popup(point)

    def _copy(self) -> None:
        """The selected words, or else the sentence with its brackets."""
        if self.moment:
            selection, tokens = self.workspace.selection, self.moment.sentence.tokens
            words = " ".join(word.form for word in tokens[selection.start : selection.end]) if selection else ""
            QApplication.clipboard().setText(words or self.moment.brackets)

    def _paste(self) -> None:
        self.bar.open()
        self.bar.line.setText(QApplication.clipboard().text().strip())
        self.bar.try_sentence()
