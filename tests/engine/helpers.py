from chunkwright import formats, language
from chunkwright.engine import Engine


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
