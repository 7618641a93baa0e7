"""New rules and small edits for a group of errors, each with its measured gain."""
