"""Second decoders, written from the format's pages to show that they are enough.

They import nothing from hybridwebp, and their short names are the pages'. The `lossy` and `jpeg`
modules, `lossless`, `patterns` and `animation` follow the pages of those names. The others follow
docs/format-1.md: its container, the colour of the `graph` profile, and the basis that the `paper`
profile learns.
"""
