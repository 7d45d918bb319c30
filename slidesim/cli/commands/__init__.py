"""One thin module a command, named after it, with a function `command`.

Each imports the heavy libraries inside that function, so that `--help` is instant.
"""
