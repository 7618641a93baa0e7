"""What all formats share: the input, the base of writers, and the notation of words and phrases."""
