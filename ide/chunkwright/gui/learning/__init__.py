"""The dialog that learns a grammar from chunked text."""
