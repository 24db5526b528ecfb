"""One trainer for each coder."""
