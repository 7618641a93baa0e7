"""The readings of the selected words, and how agreement narrowed them."""
