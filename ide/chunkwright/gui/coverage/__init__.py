"""The tag sequences that are still outside any phrase."""
