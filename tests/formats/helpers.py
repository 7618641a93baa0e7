"""Short ways to look at what was read."""

import io

from chunkwright.formats import show, write


def written(batch, format):
    out = io.StringIO()
    write([batch], format, out)
    return out.getvalue()


def lines(corpus):
    """Each sentence with its tags and phrases."""
    return [show(sentence, "tagged-brackets").split("\n")[-1] for sentence in corpus]
