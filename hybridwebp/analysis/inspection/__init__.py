"""Draws what a .hwebp file's codec did. A profile needs only an adapter in profiles.py."""
