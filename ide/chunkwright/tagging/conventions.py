"""The lists that tell the tokeniser how a language is written, and the files that hold them."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from chunkwright.language.patterns import fold
from chunkwright.model.errors import input_error
from chunkwright.model.shipped import shipped
from chunkwright.model.text import read_text_file

VERSION = 1
CODES = {"en": "english", "el": "greek", "sv": "swedish", "es": "spanish", "fr": "french", "de": "german"}
CODES |= {"ru": "russian"}
NO_LANGUAGE = "none"
_WORD_LISTS = ("abbreviations", "titles", "before-numbers", "words", "elisions", "clitics", "common")
LISTS = (*_WORD_LISTS, "enclitics", "hosts", "not-hosts", "stops", "joiners")
SECTIONS = (*LISTS, "splits", "options")
OPTIONS = ("ordinal-stop",)
APOSTROPHES = "'’ʼ᾽᾿´΄"
_ONE_APOSTROPHE = str.maketrans(dict.fromkeys(APOSTROPHES, "'"))


def plain(text: str) -> str:
    """The text in NFC, with one kind of apostrophe."""
    return fold(text.translate(_ONE_APOSTROPHE), "")


def key(text: str) -> str:
    """The text as lists and lexicons look it up when case does not matter."""
    return plain(text).lower()


@dataclass
class Conventions:
    """Entries by section, as `plain` text. An entry in lower case stands for the word in any case."""

    lists: dict[str, set[str]] = field(default_factory=lambda: {name: set() for name in (*LISTS, "options")})
    splits: dict[str, tuple[str, ...]] = field(default_factory=dict)

    def has(self, section: str, text: str) -> bool:
        entries, text = self.lists[section], plain(text)
        return text in entries or text.lower() in entries or (text.capitalize() in entries and text.isupper())

    def read(self, path: Path, reading: tuple[Path, ...] = ()) -> None:
        """Adds a file's entries, and takes away those that it marks with `!`."""
        section = ""
        for number, entries in _entry_lines(path):
            try:
                if entries[0].startswith("[") and entries[-1].endswith("]"):
                    section = " ".join(entries)[1:-1].strip()
                    if section not in SECTIONS:
                        raise ValueError(f"no section is called [{section}]; there are {', '.join(SECTIONS)}")
                elif section:
                    self._add(section, entries)
                else:
                    self._read_heading(entries, (*reading, path))
            except ValueError as error:
                raise input_error(str(error), str(path), number) from None

    def _read_heading(self, entries: list[str], reading: tuple[Path, ...]) -> None:
        match entries:
            case ["version", version] if version.isdecimal():
                if int(version) > VERSION:
                    raise ValueError(f"these lists are of version {version}, which needs a newer Chunkwright")
            case ["include", name]:
                if not (files := _files_of(name)):
                    raise ValueError(f"there are no lists for {name}; there are for {', '.join(languages())}")
                for path in files:
                    if path not in reading:
                        self.read(path, reading)
            case _:
                raise ValueError("an entry needs a section above it, such as [abbreviations]")

    def _add(self, section: str, entries: list[str]) -> None:
        if section == "splits":
            if len(entries) == 1 and entries[0].startswith("!"):
                self.splits.pop(entries[0][1:], None)
            elif len(entries) > 3 and entries[1] == "=":
                self.splits[entries[0]] = tuple(entries[2:])
            else:
                raise ValueError("a split is a word, = and two or more parts, as in: del = de el")
            return
        for entry in entries:
            if len(entry) > 1 and entry.startswith("!"):
                self.lists[section].discard(entry[1:])
                continue
            if section == "options" and entry not in OPTIONS:
                raise ValueError(f"no option is called {entry}; there is {', '.join(OPTIONS)}")
            if section in ("stops", "joiners") and len(entry) > 1:
                raise ValueError(f"[{section}] lists single characters, and {entry} is more than one")
            if section in ("abbreviations", "titles", "before-numbers") and "." not in entry:
                entry += "."
            self.lists[section].add(entry)


def _entry_lines(path: Path) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(read_text_file(path).text.split("\n"), 1):
        entries = plain(line).split()
        comment = next((index for index, entry in enumerate(entries) if entry.startswith("#")), len(entries))
        if comment:
            yield number, entries[:comment]


def user_folder() -> Path:
    """Where the user's own lists are kept. One that has a shipped list's name adds to it."""
    from platformdirs import user_config_path

    return user_config_path("chunkwright", appauthor=False) / "tokeniser"


def _all_files() -> list[Path]:
    """The shipped lists, then the user's own. A home that cannot be entered has none."""
    files = list((shipped("resources") / "tokeniser").glob("*.txt"))
    with suppress(OSError):
        files += user_folder().glob("*.txt")
    return files


def _files_of(language: str) -> list[Path]:
    name = CODES.get(language.lower(), language.lower())
    return [path for path in _all_files() if path.stem.lower() == name]


def languages() -> list[str]:
    """The names of the shipped lists and of the user's own."""
    return sorted({path.stem.lower() for path in _all_files()})


def language_files(language: str) -> list[Path]:
    """The files that a language's name or code stands for. Anything else but `none` is itself a file's name."""
    return [] if language == NO_LANGUAGE else _files_of(language) or [Path(language)]


def load_conventions(language: str) -> Conventions:
    """The lists for a language's name or code, those in a file, or for `none` no lists."""
    conventions, files = Conventions(), language_files(language)
    if files and not files[0].is_file():
        choices = ", ".join([*languages(), NO_LANGUAGE])
        raise input_error(f"no such language or file of lists; the languages are {choices}", language)
    for path in files:
        conventions.read(path)
    return conventions


def language_name(language: str) -> str:
    """The name under which `languages` has these lists; "" for a file. Raises `InputError` if there are none."""
    load_conventions(language)
    return next((path.stem.lower() for path in _files_of(language)), "")


def guess_language(forms: Iterable[str], least_share: float = 0.08) -> str:
    """The language with most of these words among its common ones, if they make up that share; else `none`."""
    words = [key(form.strip('.,;:!?"()«»“”¿¡')) for form in forms]
    best, most = NO_LANGUAGE, 0
    for name in sorted(languages(), key=lambda name: name != "english"):
        lists = load_conventions(name).lists
        common, elisions = lists["common"], tuple(lists["elisions"])
        count = sum(word in common or word.startswith(elisions) for word in words)
        count += sum(word.endswith(tuple(lists["clitics"])) for word in words)
        if count > most and count >= least_share * len(words):
            best, most = name, count
    if best == NO_LANGUAGE and 2 * sum("ά" <= word[:1] <= "ώ" for word in words) > len(words):
        return "greek"
    return best
