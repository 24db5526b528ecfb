"""Pictures to bytes and back: the container, the encoder, the decoder and their threads."""
