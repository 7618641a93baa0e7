"""The open text's sentences, with filters."""
