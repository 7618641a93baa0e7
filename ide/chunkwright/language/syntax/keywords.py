"""The words that have a meaning of their own in some places. Anywhere else they are ordinary names."""

STATEMENTS = (
    *("level", "define", "list", "feature", "include", "tags", "tagset", "lexicon"),
    *("relation", "show", "merge", "slot", "frames", "test", "version"),
)
LEVEL_OPTIONS = ("in", "order", "repeat", "inside", "everywhere", "ignoring")
FUNCTIONS = ("agree", "free", "contains", "restrict", "some", "all", "no")
ACTIONS = (
    *("group", "extend", "unwrap", "set", "unset", "relabel", "keep", "remove"),
    *("insert", "delete", "relate", "unrelate", "emit", "fill"),
)
CONDITIONS = ("unless", "if")
EXPECTATIONS = ("brackets", "relations", "readings", "templates")
SLOT_OPTIONS = ("before", "after", "within", "agreeing", "else")
PARTICLES = ("as", "for", "from", "on", "upto", *SLOT_OPTIONS)
