"""Pronouns that are written as one word with the verb before them, as in Spanish `limpiarse` and `dándoselo`."""

import regex

from chunkwright.tagging.conventions import Conventions


class Enclitics:
    """A host is an ending of the verb. One that is listed as `ándo=ando` loses its accent with the pronouns."""

    def __init__(self, conventions: Conventions) -> None:
        lists = conventions.lists
        self._hosts = {host: alone or host for host, _, alone in (entry.partition("=") for entry in lists["hosts"])}
        self._exempt = tuple(lists["not-hosts"])
        self._pattern = regex.compile(
            r"(\p{L}*?)(\L<hosts>)(\L<pronouns>)(\L<pronouns>)?",
            regex.IGNORECASE,
            hosts=list(self._hosts),
            pronouns=list(lists["enclitics"]),
        )

    def split(self, token: str) -> tuple[str, ...] | None:
        if not self._hosts or len(token) > 40 or not (found := self._pattern.fullmatch(token)):
            return None
        stem, host, *pronouns = found.groups("")
        if not pronouns[0] or f"^{token.lower()}".endswith(self._exempt) or host.lower() not in self._hosts:
            return None
        alone = self._hosts[host.lower()]
        host = alone.upper() if host.isupper() else alone.capitalize() if host[0].isupper() else alone
        return (stem + host, *filter(None, pronouns))
