"""Makes a model for the graph profile from a folder of pictures."""
