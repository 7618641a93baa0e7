"""Makes the pictures in docs/images from the running window.

xvfb-run -s "-screen 0 1366x768x24" python docs/screenshots.py
"""

import os
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QCoreApplication, Qt, QTimer
from PySide6.QtGui import QCursor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from chunkwright.gui import application, registry
from chunkwright.gui.workspace.drafting import new_grammar
from chunkwright.gui.workspace.state import Place, Selection

IMAGES = Path(__file__).parent / "images"


class Camera:
    def __init__(self) -> None:
        self.window = application.make_window(application.start_qt())
        self.session, self.workspace = self.window.session, self.window.session.workspace
        self.session.theme.apply("light")
        self.window.activateWindow()
        QCursor.setPos(1000, 10)

    def rest(self) -> None:
        """Waits until nothing has happened for a moment."""
        busy = time.monotonic()
        while time.monotonic() - busy < 0.5:
            QCoreApplication.processEvents()
            time.sleep(0.005)
            busy = busy if self.session.idle else time.monotonic()

    def take(self, name: str, widget: QWidget | None = None) -> None:
        self.rest()
        (widget or self.window).grab().save(str(IMAGES / f"{name}.png"), quality=0)

    def open(self, example: str) -> None:
        self.window.opening.open_example(example)
        self.rest()

    def debug(self, words: str, rule: str | None = None) -> None:
        """Selects these words in the first sentence that has them."""
        corpus, wanted = self.workspace.corpus, words.split()
        for index, sentence in enumerate(corpus):
            forms = [word.form for word in sentence.tokens]
            for start in range(len(forms)):
                if forms[start : start + len(wanted)] == wanted:
                    self.session.debug(Place(corpus, index), Selection(start, start + len(wanted)), rule)
                    return self.rest()
        raise LookupError(words)


def stepping(camera: Camera) -> None:
    camera.debug("το παλιό βιβλίο", "full")
    camera.take("window")


def asking(camera: Camera) -> None:
    camera.debug("Η υπουργός")
    camera.session.ask_panel(registry.DEBUGGER, lambda it: it.why_not())
    camera.rest()
    answers = camera.window.docks.show("debugger").answers.canvas
    full = next(it for it in answers.picture.targets() if it.link and it.link.rule == "full")
    QTest.mouseClick(answers.viewport(), Qt.MouseButton.LeftButton, pos=answers.point_of(full.rect))
    camera.take("why-not")
    QTest.keyClick(answers, Qt.Key.Key_Escape)


def editing(camera: Camera) -> None:
    session, editor = camera.session, camera.window.area.editor
    start = editor.source.index(" unless", editor.source.index("possessive:"))
    editor.put(start, editor.source.index(";", start), "")
    camera.rest()
    camera.debug("μας μίλησε", "possessive")
    session.ask_panel(registry.SENTENCES, lambda it: it.show_changed())
    session.ask_panel(registry.REGRESSION)
    session.theme.apply("dark")
    camera.take("changes")
    session.theme.apply("light")
    editor.undo()
    camera.window.docks.show("sentences").filter.setCurrentIndex(0)


def starting(camera: Camera, folder: Path) -> None:
    def take_dialog() -> None:
        dialog = QApplication.activeModalWidget()
        dialog.repeats[1].setCurrentText("any number")
        camera.take("make-rule", dialog)
        dialog.accept()

    camera.open("english")
    camera.session.open_grammar(new_grammar(folder, "mine"))
    camera.rest()
    tagged = ((it.tokens, [word.readings[0].tag for word in it.tokens]) for it in camera.workspace.corpus)
    phrase = next(
        words[at : at + 3]
        for words, tags in tagged
        for at in range(len(tags))
        if tags[at : at + 3] == ["DT", "JJ", "NN"]
    )
    camera.debug(" ".join(word.form for word in phrase))
    QTimer.singleShot(0, take_dialog)
    camera.session.make_rule()
    camera.session.ask_panel(registry.COVERAGE)
    camera.take("coverage")


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ.update({f"XDG_{name}_HOME": home for name in ("CONFIG", "DATA", "STATE")})
        os.environ["WIN_PD_OVERRIDE_LOCAL_APPDATA"] = home
        camera = Camera()
        camera.open("greek-np")
        for scene in (stepping, asking, editing):
            scene(camera)
        starting(camera, Path(home))
        camera.window.shut_down()


if __name__ == "__main__":
    main()
