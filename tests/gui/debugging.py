"""Grammars for the debugger's tests, and ways to point at what a canvas shows."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.gui.driving import click, settle
from tests.treebanks import treebank as treebank

EVERY_ACTION = """\
relation SUBJ(dependent, head) = nsubj;
relation OBJ(dependent, head) = obj;

level repair;
  name: x=PROPN -> relabel x NOUN;
  verb: v=some(VERB) -> remove v NOUN || PROPN _ DET;
  sure: DET NOUN -> keep;
level nouns;
  np: DET? ADJ* head=NOUN -> NP;
  vg: v=VERB -> group v as VG;
  adverb: ADV -> ADVP;
level tidy;
  mark: p=ADP -> insert S1 before p;
  open: a=ADVP -> unwrap a;
  grow: n=NP NUM -> extend n;
level prepositions;
  pp: prep=ADP NP -> PP;
level functions in order;
  subj: v=VG -> relate SUBJ(s, v), set v[Voice=Act] || s=NP _;
  obj: VG o=NP -> set o[Func=Obj];
  link: v=VG o=NP -> relate OBJ(o, v), relate WRONG(v);
  mod: v=VG NP S1 p=PP -> relate MOD(v, p.prep, p);
  deal: b=NP VG i=NP -> emit Purchase(buyer=b, item=i);
level clean in order;
  drop: m=S1 -> delete m;
  undo: v=VG -> unrelate WRONG(v), unset v[Voice];
"""
EVERY_TEXT = "Ann/PROPN books/VERB|NOUN the/DET room/NOUN|VERB 7/NUM for/ADP her/DET old/ADJ aunt/NOUN today/ADV\n"
PLAIN = "level adjectives;\n  ap: ADJ+ -> AP;\nlevel nouns;\n  np: DET? AP? NOUN AP? -> NP;\n"
ARABIC = "قرأ/VERB الولد/NOUN الصغير/ADJ (/PUNCT كتابا/NOUN جديدا/ADJ )/PUNCT في/ADP البيت/NOUN ./PUNCT\n"
CHINESE = "那个/DET 小/ADJ 𠮷野家/NOUN 卖/VERB 😀/ADJ 牛肉饭/NOUN 。/PUNCT\n"


def texts(canvas, font=None):
    return [it.text for it in canvas.picture.texts() if font in (None, it.font)]


def lines(canvas):
    """What the canvas shows, line by line."""
    found = {}
    for text in sorted(canvas.picture.texts(), key=lambda it: (it.y, it.x)):
        found.setdefault(round(text.y), []).append(text.text)
    return [" ".join(parts) for parts in found.values()]


def point(canvas, rect):
    canvas.reveal(rect)
    return canvas.point_of(rect)


def word_point(canvas, at):
    """On the word in the top row of its column."""
    column = canvas.picture.words[at]
    return point(canvas, column._replace(height=16))


def link_point(canvas, wanted, which=0):
    return point(canvas, [it for it in canvas.picture.targets() if it.link and wanted(it.link)][which].rect)


def click_link(session, canvas, wanted, which=0):
    click(canvas.viewport(), link_point(canvas, wanted, which))
    settle(session)


def drag_over(session, canvas, first, last):
    QTest.mousePress(canvas.viewport(), Qt.MouseButton.LeftButton, pos=word_point(canvas, first))
    QTest.mouseMove(canvas.viewport(), word_point(canvas, last))
    QTest.mouseRelease(canvas.viewport(), Qt.MouseButton.LeftButton, pos=word_point(canvas, last))
    settle(session)


def show_view(session, panel, name):
    tabs = panel.controls.views
    click(tabs, tabs.tabRect([tabs.tabText(at) for at in range(tabs.count())].index(name)).center())
    settle(session)


def why_not(window):
    return window.docks.by_name["why_not"].built


def in_view(canvas, rect):
    return canvas.viewport().rect().contains(canvas.point_of(rect))


TREEBANK_GRAMMAR = """\
relation SUBJ(dependent, head) = nsubj;
relation OBJ(dependent, head) = obj;

level nouns;
  np: DET? head=NOUN -> NP;
level idle;
  never: X -> Y;
level functions in order;
  subject: s=NP v=VERB -> relate SUBJ(s, v);
  object: v=(VERB | AUX) o=NP -> relate OBJ(o, v);

test "dogs/NOUN bark/VERB" => "[NP dogs NP] bark" relations "SUBJ(dogs, bark)";
"""
RIGHT = "the/DET/2/det dog/NOUN/3/nsubj chased/VERB/0/root cats/NOUN/3/obj"
MISSED = "dogs/NOUN/3/nsubj often/ADV/3/advmod bark/VERB/0/root"
WRONG = "came/VERB/0/root the/DET/3/det night/NOUN/1/nsubj"


def coordinated(clauses):
    """One sentence of five-word clauses, in each of which an adverb hides the subject."""
    words = []
    for start in range(0, 5 * clauses, 5):
        verb, link = start + 4, "4/conj" if start else "0/root"
        words += [f"the/DET/{start + 2}/det", f"dogs/NOUN/{verb}/nsubj", f"often/ADV/{verb}/advmod"]
        words += [f"chase/VERB/{link}", f"cats/NOUN/{verb}/obj"]
    return " ".join(words)
