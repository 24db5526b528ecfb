"""Measures and draws what codecs do: the work behind compare, energy and inspect."""
