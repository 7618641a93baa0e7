"""Makes the pictures in docs/images from the running window.

xvfb-run -s "-screen 0 1366x768x24" python docs/screenshots.py
"""

import os
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QEvent, Qt, QTimer
from PySide6.QtGui import QCursor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from chunkwright.gui import application, registry
from chunkwright.gui.regression.errors_view import WHY
from chunkwright.gui.shell import layouts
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
            QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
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


def agreeing(camera: Camera) -> None:
    camera.debug("το παλιό βιβλίο")
    camera.session.show_rule("full")
    camera.window.work_in(layouts.WRITE)
    camera.take("first-start")


def debugging(camera: Camera) -> None:
    camera.window.work_in(layouts.DEBUG)
    camera.rest()
    camera.session.step_difference(1)
    camera.take("window")


def evaluating(camera: Camera) -> None:
    camera.window.work_in(layouts.EVALUATE)
    camera.rest()
    errors = camera.window.docks.show("regression").errors
    errors.groups.mark([heap.group.title for heap in errors.groups.rows].index("object"))
    table = errors.errors
    cell = table.model().index(next(at for at in range(len(table.rows)) if table.model().index(at, WHY).data()), WHY)
    QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=table.visualRect(cell).center())
    camera.take("why-not")


def writing(camera: Camera) -> None:
    session, editor = camera.session, camera.window.area.editor
    camera.window.work_in(layouts.WRITE)
    at = editor.source.index("/i]", editor.source.index("of_noun:"))
    editor.put(at, at, "|sobre")
    session.show_rule("of_noun")
    camera.rest()
    camera.window.status.broke.click()
    session.theme.apply("dark")
    camera.take("changes")
    session.theme.apply("light")
    editor.undo()
    camera.window.docks.show("sentences").filter.setCurrentIndex(0)


def annotating(camera: Camera) -> None:
    camera.debug("puestos")
    camera.session.ask_panel(registry.REGRESSION, lambda it: it.annotate())
    camera.window.docks.show("result")
    camera.take("gold")
    camera.window.docks.show("regression").gold.desk.close()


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
    camera.window.work_in(layouts.WRITE)
    camera.session.ask_panel(registry.COVERAGE)
    camera.take("coverage")


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ.update({f"XDG_{name}_HOME": home for name in ("CONFIG", "DATA", "STATE")})
        os.environ["WIN_PD_OVERRIDE_LOCAL_APPDATA"] = home
        camera = Camera()
        camera.open("greek-np")
        agreeing(camera)
        camera.open("spanish")
        for scene in (debugging, evaluating, annotating, writing):
            scene(camera)
        starting(camera, Path(home))
        camera.window.shut_down()


if __name__ == "__main__":
    main()
