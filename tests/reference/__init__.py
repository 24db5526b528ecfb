"""A second decoder, written from docs/format-1.md alone to show that the page is enough.

It imports nothing from hybridwebp, and its short names are the page's. It covers the container and
the colour of the `graph` profile, and the basis that the `paper` profile learns.
"""
