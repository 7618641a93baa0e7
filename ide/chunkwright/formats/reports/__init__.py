"""Output for people, which is never read back."""
