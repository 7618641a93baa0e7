"""Raw text on its way to a tokeniser, from which each sentence is then cut just as it was written."""

from collections.abc import Iterable


class WrittenText:
    def __init__(self) -> None:
        self._text, self._new = "", list[str]()
        self._taken = self._found = 0

    def keep(self, text: str) -> str:
        self._new.append(text)
        return text

    def find(self, tokens: Iterable[str]) -> int:
        """Moves past a sentence's tokens. Gives the place of the first, which holds until this is called again."""
        if self._new:
            self._text, self._found = "".join([self._text[self._taken :], *self._new]), self._found - self._taken
            self._taken, self._new = 0, []
        start = -1
        for token in tokens:
            at = self._text.index(token, self._found)
            start, self._found = at if start < 0 else start, at + len(token)
        return start

    def take(self, end: int | None) -> str:
        """All that has not been taken, up to this place."""
        text = self._text[self._taken : end] + ("".join(self._new) if end is None else "")
        self._taken += len(text)
        return text
