"""The output of morphological analysers, in which a word has all its readings."""
