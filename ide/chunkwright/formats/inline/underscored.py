"""One sentence a line, as the Stanford and OpenNLP taggers and CLAWS write it: `the_DT dog_NN`."""

from collections.abc import Iterator, Sequence

from chunkwright.formats.core.source import Broken, TextSource, quoted
from chunkwright.formats.inline import tagged
from chunkwright.model.corpus import Corpus
from chunkwright.model.words import Reading, Word


def read(source: TextSource) -> Iterator[Corpus]:
    return tagged.read(source, parse_word)


def parse_word(token: str) -> Word:
    at = token.rfind("_", 0, -1)
    if at < 1:
        raise Broken(f"the word {quoted(token)} has no tag: write word_TAG, or use --from text for raw text")
    return Word(token[:at].replace("\\/", "/"), (Reading(token[at + 1 :]),))


def are_underscored(tokens: Sequence[str]) -> bool:
    """Whether most words have a tag in capitals after `_`, or all of several have some tag."""
    tags = [tag for token in tokens if (tag := token[1:].rpartition("_")[2]) and "_" in token[1:] and "/" not in tag]
    capitals = sum(tag == tag.upper() and not tag[0].isdigit() for tag in tags)
    return (capitals > 0.6 * len(tokens) and any(map(str.isupper, tags))) or len(tags) == len(tokens) > 2
