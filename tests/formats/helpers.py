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


def mutated(data, chance):
    data = bytearray(data)
    for _ in range(chance.choice([1, 1, 2, 6])):
        at, other = chance.randrange(len(data) + 1), chance.randrange(len(data) + 1)
        signs = bytes(chance.choices(b'\t\n "[]/\\|,;=<>^$#+-_{}:019\xff\xce', k=chance.choice([1, 1, 3])))
        piece = chance.choice(
            [b"", signs, signs * 300, data[other : other + 12], b"null", b"99999999999", "²".encode()]
        )
        data[at : at + chance.choice([0, 1, 4, 15])] = piece
    return bytes(data)
