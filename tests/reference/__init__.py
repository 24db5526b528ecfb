"""Second decoders, written from the format's pages to show that they are enough.

They import nothing from hybridwebp, and their short names are the pages'. The `lossy` modules
follow docs/lossy.md, `lossless` follows docs/lossless.md, and the others docs/format-1.md: its
container, the colour of the `graph` profile, and the basis that the `paper` profile learns.
"""
