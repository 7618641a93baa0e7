"""The editor of gold brackets."""
