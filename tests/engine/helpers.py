from chunkwright import formats, language
from chunkwright.engine import Engine
from chunkwright.engine.run.cascade import KERNELS


def analyse(grammar, text):
    return Engine(language.compile_text(grammar, "g.cascade")).parse(formats.read_string(text))


def brackets(grammar, text):
    analysis = analyse(grammar, text)
    return "\n".join(formats.show(sentence, "brackets", analysis.presentation) for sentence in analysis)


def readings(grammar, text):
    """For each word, what is left as "TAG value value|TAG value"."""
    return [
        "|".join(sorted(" ".join([each.tag, *(value for _, value in each.feats)]) for each in token.readings))
        for token in analyse(grammar, text)[0].tokens
    ]


def interpret(monkeypatch):
    """The kernels run as plain Python, however long that takes."""
    monkeypatch.setattr(KERNELS, "loaded", None)
    monkeypatch.setattr(KERNELS, "ready", lambda: None)
    monkeypatch.setattr(KERNELS, "awaited", lambda pulse: None)
