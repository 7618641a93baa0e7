"""The current sentence, level by level and match by match."""
