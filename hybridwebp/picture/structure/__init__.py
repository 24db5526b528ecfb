"""Takes files apart, for the readers and for `attachments`. Nothing here decodes a pixel."""
