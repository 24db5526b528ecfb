"""Measures speed and memory beside other codecs. `make bench` runs it."""
