"""A grammar as it was in a Git revision, with its includes, lists and tables. The user's own `git` reads them.

Which files a grammar reads is known only once its includes are read. So it is checked again, with the old text of each
file that it asked for, until it asks for no new one. The working tree and the index are not touched.
"""

import os
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from chunkwright.language import analyse, files
from chunkwright.language.rules import Cascade
from chunkwright.model.errors import ChunkwrightError, Diagnostic, GrammarError, Span, input_error
from chunkwright.model.shipped import is_shipped

_LFS_POINTER = b"version https://git-lfs."


class PastGrammar(NamedTuple):
    """`warnings` name the files that the revision lacks, and that were read as they are today."""

    cascade: Cascade
    warnings: list[Diagnostic]
    texts: dict[str, str]


class Revision(NamedTuple):
    name: str
    date: str
    subject: str


def grammar_at(grammar: Path, revision: str) -> PastGrammar:
    """Raises `ChunkwrightError` if Git cannot give the grammar, or if it had errors then."""
    commit = _Commit(grammar, revision)
    main = files.resolved(grammar)
    if (text := commit.text(main)) is None:
        raise input_error(f"this file is not in the revision {revision}", str(grammar))
    texts, asked = {main: text}, {main}
    while new := set((checked := analyse(text, str(grammar), texts)).files) - asked:
        asked |= new
        texts |= {file: old for file in new if (old := commit.text(file)) is not None}
    if checked.cascade is None:
        raise _in_revision(revision, checked.errors)
    cause = f"this file is not in the revision {revision}, so today's is used"
    today = [file for file in checked.files if file not in texts and not is_shipped(file)]
    return PastGrammar(checked.cascade, [Diagnostic(Span(file), cause, "warning") for file in today], texts)


def commit_of(grammar: Path, revision: str) -> str:
    """The commit that a revision stands for now. Raises `ChunkwrightError` if there is none."""
    return _Commit(grammar, revision).name


def revisions_of(grammar: Path, most: int = 200) -> list[Revision]:
    """The latest commits to the grammar's folder. Raises `ChunkwrightError` if it is in no repository."""
    return _Commit(grammar, "HEAD").log(Path(files.resolved(grammar)).parent, most)


def _in_revision(revision: str, errors: tuple[Diagnostic, ...]) -> GrammarError:
    return GrammarError(*(replace(error, message=f"in the revision {revision}: {error.message}") for error in errors))


class _Commit:
    """A commit of the repository that holds a grammar."""

    def __init__(self, grammar: Path, revision: str) -> None:
        self._grammar, self._revision = str(grammar), revision
        self._top = Path(files.resolved(grammar)).parent
        found = self._git("rev-parse", "--show-toplevel")
        if found.returncode:
            said = found.stderr.decode(errors="replace").strip().removeprefix("fatal: ")
            raise input_error(f"Git cannot give this file's past: {said}", self._grammar)
        self._top = Path(os.fsdecode(found.stdout.rstrip(b"\r\n"))).resolve()
        found = self._git("rev-parse", "--verify", "--quiet", "--end-of-options", revision)
        self.name = found.stdout.decode().strip()
        if found.returncode or self._git("cat-file", "-e", f"{self.name}^{{commit}}").returncode:
            raise input_error(f"its repository has no revision {revision}", self._grammar)

    def log(self, folder: Path, most: int) -> list[Revision]:
        options = f"-{most}", "--format=%h %as %s", "--encoding=utf-8", "--no-show-signature"
        found = self._git("--literal-pathspecs", "log", *options, self.name, "--", str(folder))
        rows = [line.split(" ", 2) for line in found.stdout.decode(errors="replace").split("\n")]
        return [Revision(*row) for row in rows if len(row) == 3]

    def text(self, file: str) -> str | None:
        """Decoded and unpacked just as the file would be on disk. None if the commit does not hold its content."""
        path = Path(file)
        if not path.is_relative_to(self._top):
            return None
        found = self._git("cat-file", "blob", f"{self.name}:{path.relative_to(self._top).as_posix()}")
        if found.returncode or found.stdout.startswith(_LFS_POINTER):
            return None
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder, path.name)
            copy.write_bytes(found.stdout)
            try:
                return files.read(copy, unpack=True)
            except ChunkwrightError as error:
                errors = tuple(replace(own, span=replace(own.span, file=file)) for own in error.diagnostics)
                raise _in_revision(self._revision, errors) from None

    def _git(self, *arguments: str) -> subprocess.CompletedProcess[bytes]:
        try:
            return subprocess.run(["git", *arguments], cwd=self._top, stdin=subprocess.DEVNULL, capture_output=True)
        except FileNotFoundError:
            raise input_error("comparing with a revision needs the program `git`: install it", self._grammar) from None
