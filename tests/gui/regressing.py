"""A grammar with gold and a suite, and ways to act on the panels that test it."""

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.driving import click, settle

GRAMMAR = """\
level adjectives;
  # An adverb may come first.
  ap: ADV? ADJ -> AP;

level nouns;
  np: DET? AP* NOUN -> NP;  # the usual case
  pronoun: PRON -> NP;

level phrases;
  pp: ADP NP -> PP;

test "it/PRON rains/VERB" => "[NP it NP] rains";
"""
GOLD = """\
[NP the/DET dog/NOUN NP] barks/VERB
[NP a/DET [AP big/ADJ AP] cat/NOUN NP] sleeps/VERB
[NP she/PRON NP] sings/VERB [PP in/ADP [NP town/NOUN NP] PP]
[NP [AP very/ADV old/ADJ AP] men/NOUN NP] walk/VERB
[NP the/DET dog/NOUN house/NOUN NP] burns/VERB
"""
PLAIN = """\
the/DET dog/NOUN house/NOUN burns/VERB
a/DET big/ADJ cat/NOUN sleeps/VERB
she/PRON sings/VERB
"""
SUITE = """\
chunkwright suite 1

# Adjectives go inside.
name: a red hat
input: a/DET red/ADJ hat/NOUN
brackets: [NP a [AP red AP] hat NP]

name: a bare noun
input: water/NOUN
brackets: [NP water NP]
"""
NO_ADJECTIVES = "DET? AP* NOUN", "DET? NOUN"


def edit(session, old, new):
    workspace = session.workspace
    text = workspace.documents[workspace.main].text
    assert old in text
    session.set_text(workspace.main, text.replace(old, new, 1))
    settle(session)


def opened(window, name):
    panel = window.docks.show(name)
    settle(window.session)
    return panel


def turn_to(panel, title):
    bar = panel.tabs
    click(bar, bar.tabRect([bar.tabText(at) for at in range(bar.count())].index(title)).center())
    settle(panel.session)


def pick(box, start):
    """Chooses the entry that starts with this text, by the arrow keys."""
    wanted = next(at for at in range(box.count()) if box.itemText(at).startswith(start))
    for _ in range(abs(box.currentIndex() - wanted)):
        QTest.keyClick(box, Qt.Key.Key_Down if box.currentIndex() < wanted else Qt.Key.Key_Up)
    assert box.currentIndex() == wanted


def click_text(canvas, text, number=0):
    """Clicks on a link in a picture."""
    shape = [it for it in canvas.picture.texts() if it.text == text][number]
    target = canvas.picture.target_at(shape.x + 1, shape.y)
    canvas.reveal(target.rect)
    click(canvas.viewport(), canvas.point_of(target.rect))


def drag(viewport, start, end):
    left = Qt.MouseButton.LeftButton
    QTest.mousePress(viewport, left, pos=start)
    for point in map(QPointF, ((start + end) / 2, end)):
        held = Qt.MouseButton.NoButton, left, Qt.KeyboardModifier.NoModifier
        QApplication.sendEvent(viewport, QMouseEvent(QEvent.Type.MouseMove, point, viewport.mapToGlobal(point), *held))
    QTest.mouseRelease(viewport, left, pos=end)
