"""What a grammar does to the input's readings before its first level."""

from dataclasses import dataclass

from chunkwright.model.words import Word


@dataclass(frozen=True)
class Preparation:
    """Equal preparations do the same. One that does nothing is false."""

    xpos_as_tag: bool = False

    def __bool__(self) -> bool:
        return self != Preparation()

    def apply(self, word: Word) -> Word:
        if not self.xpos_as_tag:
            return word
        return Word(word.form, tuple(reading._replace(tag=reading.xpos or reading.tag) for reading in word.readings))
