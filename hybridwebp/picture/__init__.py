"""Other formats in and out, and colour.

Import from the modules themselves: a process that only decodes loads few of them.
"""
