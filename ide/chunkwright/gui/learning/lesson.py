"""One run of the learner, on a thread of its own, watched from the dialog."""

import threading
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from chunkwright.evaluation.gold.annotation import read_gold
from chunkwright.formats import ReadOptions
from chunkwright.learning.learner import Learner, Options
from chunkwright.learning.start import Start
from chunkwright.learning.templates import load_templates
from chunkwright.learning.writing import grammar_text
from chunkwright.model.errors import Cancelled, Progress
from chunkwright.model.saving import replacing


@dataclass(eq=False)
class Lesson:
    """`learner` is set once the text has been read. Setting `stop` ends the run with the rules so far."""

    text: Path
    reading: ReadOptions
    start: str
    templates: str
    options: Options
    output: Path
    stop: threading.Event = field(default_factory=threading.Event)
    learner: Learner | None = None

    def run(self, progress: Progress) -> bool:
        """Whether a grammar was saved. The file is claimed first, so that a bad place is told of at once."""

        def watched(share: float) -> None:
            progress(share)
            if self.stop.is_set():
                raise _Stopped

        with suppress(_Stopped), replacing(self.output) as stream:
            start = Start.load(self.start) if self.start else None
            options = replace(self.options, start=start, templates=load_templates(self.templates or "default"))
            self.learner = learner = Learner(read_gold(self.text, self.reading), options, lambda _: watched(0))
            try:
                for _ in learner.learn(watched):
                    pass
            except _Stopped:
                if not learner.rules:
                    raise
            stream.write(grammar_text(learner, self.output).encode(errors="backslashreplace"))
            return True
        return False


class _Stopped(Cancelled):
    """Unlike the cancelling of the job, this keeps what was learned."""
