"""The sides of a rule's contexts whose captures something reads."""

from typing import NamedTuple

from chunkwright.engine.matchers import Matcher
from chunkwright.language import patterns as p


class Side(NamedTuple):
    """`back` is 1 on the left. In `s=NP no(VG)* _` only the far end matters once the stretch is known to match:
    `binding` is then the pattern of just those `length` items. Otherwise it is the whole, and `length` is 0.
    """

    back: int
    whole: Matcher
    binding: Matcher
    length: int


def side_of(matcher: Matcher, back: int, ignoring: bool) -> Side:
    if isinstance(matcher.pattern, p.Sequence) and not ignoring:
        parts = matcher.pattern.parts
        capturing = [index for index, part in enumerate(parts) if p.captures_in(part)]
        far = p.Sequence(parts[: capturing[-1] + 1] if back else parts[capturing[0] :])
        if len(far.parts) < len(parts) and (length := _fixed_length(far)):
            return Side(back, matcher, matcher.atoms.matcher(far), length)
    return Side(back, matcher, matcher, 0)


def _fixed_length(pattern: p.Pattern) -> int | None:
    match pattern:
        case p.One():
            return 1
        case p.Edge():
            return 0
        case p.Capture(_, body) | p.Agree(_, body) | p.Free(body):
            return _fixed_length(body)
        case p.Sequence(parts):
            lengths = [length for length in map(_fixed_length, parts) if length is not None]
            return sum(lengths) if len(lengths) == len(parts) else None
        case p.Either(parts):
            options = set(map(_fixed_length, parts))
            return options.pop() if len(options) == 1 else None
    return None
