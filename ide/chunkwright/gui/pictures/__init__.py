"""Pictures as lists of shapes, so that the screen, an SVG file and a PNG file show the same thing."""
