import sys

from chunkwright.gui.concordance.table import Manner
from chunkwright.gui.shell.preparing import Preparing
from chunkwright.gui.widgets.table import Column, Table
from tests.gui.driving import GRAMMAR, TEXT, settle, wait_until


def test_panels_are_prepared_unseen_and_do_no_work_until_shown(window, load):
    load(GRAMMAR, TEXT)
    session, dock = window.session, window.docks.by_name["regression"]
    preparing = Preparing([dock], session)
    wait_until(lambda: preparing.done)
    settle(session)
    panel = dock.widget().focusProxy()
    assert panel.isHidden()
    assert dock.built is None
    assert not panel.evaluator.results.request.compares_text and not panel.tabs.isVisible()
    assert window.docks.show("regression") is panel
    settle(session)
    assert panel.isVisible()
    assert panel.evaluator.results.request.compares_text


def test_a_panel_that_is_half_prepared_can_be_shown(window):
    dock = window.docks.by_name["tags"]
    next(dock.making)
    assert window.docks.show("tags").isVisible()
    assert list(dock.making) == []


def test_a_fault_in_a_delegate_is_reported_and_does_not_crash(session, qtbot, monkeypatch):
    faults = []
    monkeypatch.setattr(sys, "excepthook", lambda kind, *_: faults.append(kind))
    table = Table("Words", [Column("Word", str)])
    qtbot.addWidget(table)
    table.setItemDelegateForColumn(0, Manner(table, session.theme, "no such colour"))
    table.set_rows(["cat"])
    table.grab()
    assert set(faults) == {KeyError}
