"""Other formats in and out, and colour.

In: `readers/` turn a file, an image or an array into a Source, and `preparation` makes that a
Picture. Out: `display` and `export` take a Picture. Both directions share `colour/` and
`metadata/`. `structure/` finds the parts of a file.

Import from the modules themselves: ordinary pictures load few of them, and never NumPy.
"""
