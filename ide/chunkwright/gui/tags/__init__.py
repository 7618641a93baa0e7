"""The text's tags, with counts and examples, and the table that decodes them."""
