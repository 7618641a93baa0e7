"""Taggers that are other programs: `lttoolbox:FILE`, `apertium:PREFIX`, `hfst:FILE` and `run:COMMAND`."""

import filecmp
import re
import shutil
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from itertools import chain, islice, tee
from pathlib import Path

from chunkwright.formats.analysers import STORED
from chunkwright.formats.analysers.placing import WordTally, in_sentences, on_given_words
from chunkwright.formats.core.source import InputSentence, ReadOptions, TextSource, quoted
from chunkwright.formats.detection import detect_format
from chunkwright.formats.registry import reader_of
from chunkwright.formats.streams.lookup import lookup_word
from chunkwright.formats.text import language_of, raw_sentences
from chunkwright.language.files import is_file
from chunkwright.model.errors import InputError, input_error
from chunkwright.model.sentences import Origin
from chunkwright.model.subreadings import StreamRules
from chunkwright.model.text import Decoder
from chunkwright.model.words import UNTAGGED, Reading, Word, composed
from chunkwright.tagging import Tagger, load_tagger
from chunkwright.tagging.conventions import APOSTROPHES, load_conventions
from chunkwright.tagging.pipes import Command, Pipe
from chunkwright.tagging.tokens import Cutter

Pulse = Callable[[], object]
_SPECIAL = re.compile(r"[\\^$/<>@\[\]{}]")
_UNIT = re.compile(r"\^((?:\\.|[^\\/$])*+)(?:\\.|[^\\$])*+\$")


def tagger_for(spec: str, pulse: Pulse = lambda: None, stream: StreamRules | None = None) -> Tagger:
    """Any tagger. `pulse` is called while a program is waited for, and `stream` says how its output is read."""
    kind, _, rest = spec.partition(":")
    if spec.startswith(STORED):
        raise input_error("a stored command runs only when you ask: choose how to read the text, and press Run", rest)
    if kind not in ("run", "lttoolbox", "apertium", "hfst"):
        return load_tagger(spec)
    if not rest.strip():
        raise input_error(f"name a {'command' if kind == 'run' else 'file'} after {kind}:", spec)
    if kind == "run":
        return TextProgram(spec, rest, pulse, stream=stream)
    file = Path(rest + ".automorf.bin" * (kind == "apertium")).expanduser().absolute()
    if not is_file(file):
        raise input_error(f"there is no compiled analyser {file}", spec)
    if kind == "hfst":
        return HfstProgram(spec, [["hfst-lookup", "-q", str(file)]], pulse)
    with file.open("rb") as analyser:
        if (start := analyser.read(4)) != b"LTTB":  # lt-proc takes any bytes for a transducer, and may fill memory.
            advice = "use hfst:" if start == b"HFST" else "compile it with `lt-comp lr`"
            raise input_error(f"this is not a compiled lttoolbox analyser: {advice}", spec)
    if kind == "lttoolbox":
        return LttoolboxProgram(spec, [["lt-proc", "-w", str(file)]], pulse, escapes=True, stream=stream)
    return TextProgram(spec, _stages_of_package(file), pulse, escapes=True, stream=stream)


def _stages_of_package(analyser: Path) -> list[list[str]]:
    """With the package's Constraint Grammar and tagger. Its modes give the options of each."""
    rules, model = (Path(str(analyser).removesuffix("automorf.bin") + end) for end in ("rlx.bin", "prob"))
    path = analyser.parent.parent / "modes" / f"{model.stem}.mode"
    mode = path.read_text(errors="replace") if path.is_file() else ""
    stages = [["lt-proc", "-w", *["-e"] * bool(re.match(r"lt-proc (?:-\w+ )*-w?ew? ", mode)), str(analyser)]]
    stages += [["cg-proc", "-w", str(rules)]] if rules.is_file() and shutil.which("cg-proc") else []
    used = re.search(r"apertium-tagger ([^|]*)", mode)
    if used and _is_trained(model) and shutil.which("apertium-tagger"):
        kind = re.search(r"-g?(x)\b|-g?(u) ?([123])\b", used[1])
        stages.append(["apertium-tagger", *([f"-{''.join(kind.groups(''))}"] if kind else []), "-g", "-p", str(model)])
    return stages


def _is_trained(model: Path) -> bool:
    """One model for both languages of a pair is a placeholder. The tagger crashes on that of Russian and Ukrainian."""
    other = model.with_stem("-".join(reversed(model.stem.split("-"))))
    return model.is_file() and not (other != model and other.is_file() and filecmp.cmp(model, other, shallow=False))


class _Program:
    language = ""

    def __init__(
        self, name: str, command: Command, pulse: Pulse, escapes: bool = False, stream: StreamRules | None = None
    ) -> None:
        self._name, self._command, self._pulse, self._escapes = name, command, pulse, escapes
        self._stream = stream

    def keeps_whole(self, form: str) -> bool:
        """An analyser knows its language's contractions, though not each word with an elision or a clitic."""
        return not set(form) & set(APOSTROPHES)


class TextProgram(_Program):
    """Reads raw text, and writes any format that we read."""

    def sentences(self, source: TextSource) -> Iterator[InputSentence]:
        """Of raw text. Apertium's words are put into our sentences, unless a grammar says where those end."""
        ours, theirs = tee(source.blocks())
        format, made = self._run(block.decode() for _, block in theirs)
        if format != "apertium" or self._stream:
            del ours
            yield from made
            return
        lines = (line for _, block in ours for line in block[:-1].decode().split("\n"))
        sentences = raw_sentences(lines, None, source.options)
        cutter = Cutter(load_conventions(language_of(source)))
        yield from in_sentences(sentences, (word for each in made for word in each.words), cutter.cut)

    def tag(self, forms: Sequence[str]) -> list[Word]:
        return self.tag_all([forms])[0]

    def tag_all(self, sentences: Sequence[Sequence[str]]) -> list[list[Word]]:
        _, made = self._run(["".join([" ".join(forms) + "\n\n" for forms in sentences])])
        words = iter(on_given_words(list(chain(*sentences)), (word for each in made for word in each.words)))
        return [list(islice(words, len(forms))) for forms in sentences]

    def _run(self, texts: Iterable[str]) -> tuple[str, Iterator[InputSentence]]:
        """The output's format, which is "" for an Apertium stream without the words as they were written."""
        pipe, tally = Pipe(self._name), WordTally()
        given = map(tally.given, map(composed, texts))
        pieces = (_SPECIAL.sub(r"\\\g<0>", text) if self._escapes else text for text in given)
        output = pipe.run(self._command, map(str.encode, pieces), self._pulse)

        def explained(error: InputError) -> InputError:
            fault = error.diagnostics[0]
            if fault.span.file == "<output>":
                return pipe.error(f"wrote what cannot be read, in line {fault.span.line}: {fault.message}")
            return error

        def sentences() -> Iterator[InputSentence]:
            with closing(output):
                try:
                    for part in reader_of(format)(source):
                        for index, each in enumerate(part):
                            origin = each.origin or Origin()
                            is_stream = origin.format == "apertium" and has_forms
                            forms = " ".join([word.form for word in each.tokens])
                            tally.returned(_UNIT.sub(r" \1 ", origin.raw) if is_stream else forms)
                            kept = Origin(None, origin.starts_document) if origin.format != "cg3" else origin
                            yield InputSentence(each.tokens, int(part.lines[index]), kept)
                        source.renew_lexicon()
                except InputError as error:
                    raise explained(error) from None
            deque(given, maxlen=0)  # What the program has not read is lost too.
            if lost := tally.lost():
                count = f"{len(lost):,} words, such as" if lost[1:] else "the word"
                raise pipe.error(f"lost {count} {quoted(lost[0])}")

        try:
            decoded = Decoder("<output>", flushes=True).pieces(output)
            source = TextSource(decoded, "<output>", ReadOptions(gold=False, stream=self._stream))
            format = "apertium" if self._escapes else detect_format(source)
        except InputError as error:
            raise explained(error) from None
        if format == "text":
            raise pipe.error(f"wrote no format that Chunkwright reads, but {quoted(source.sample.strip())}")
        has_forms = bool(re.search(r"\^(?:\\.|[^\\/$<])++/", source.sample))
        return format if has_forms or format != "apertium" else "", sentences()


class LttoolboxProgram(TextProgram):
    def tag_all(self, sentences: Sequence[Sequence[str]]) -> list[list[Word]]:
        """Each form is looked up once, and between marks, so that it joins no other."""
        forms = list(dict.fromkeys(chain(*sentences)))
        (words,) = super().tag_all([[each for form in forms for each in (form, "¦")]])
        known = dict(zip(forms, words[::2], strict=True))
        return [[known[form] for form in sentence] for sentence in sentences]


class HfstProgram(_Program):
    """Looks up the words that our tokeniser has cut. A capitalised word also gets the readings of its lower case."""

    def tag(self, forms: Sequence[str]) -> list[Word]:
        return self.tag_all([forms])[0]

    def tag_all(self, sentences: Sequence[Sequence[str]]) -> list[list[Word]]:
        spellings = {form: dict.fromkeys([form, form.capitalize(), form.lower()]) for form in chain(*sentences)}
        spellings = {form: {form: None} if form.islower() else each for form, each in spellings.items()}
        known = self._look_up(list(dict.fromkeys(chain(*spellings.values()))))
        words = {
            form: Word(form, tuple(dict.fromkeys([r for one in each for r in known[one] if r.tag])) or UNTAGGED)
            for form, each in spellings.items()
        }
        return [[words[form] for form in sentence] for sentence in sentences]

    def _look_up(self, forms: list[str]) -> dict[str, tuple[Reading, ...]]:
        pipe, asked = Pipe(self._name), [composed("".join(form.split())) or "_" for form in forms]
        output = b"".join(pipe.run(self._command, ["".join([f"{form}\n" for form in asked]).encode()], self._pulse))
        lines: dict[str, list[str]] = {}
        for line in output.decode(errors="replace").replace("\r", "").split("\n"):
            if "\t" in line:
                lines.setdefault(line.partition("\t")[0], []).append(line)
        if lost := [form for form in asked if form not in lines]:
            raise pipe.error(f"gave no answer for {len(lost):,} of {len(asked):,} words, such as {quoted(lost[0])}")
        return {form: lookup_word(tuple(lines[one])).readings for form, one in zip(forms, asked, strict=True)}
