"""What the window knows and stores, as plain Python. Nothing here imports Qt."""
