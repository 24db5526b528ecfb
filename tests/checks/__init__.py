"""Checks that need other compilers or new environments, and so are too slow for pytest."""
