"""The parts of `export` that only some pictures need."""
