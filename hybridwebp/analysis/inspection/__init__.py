"""Draws what a .hwebp file's codec did."""
