"""One module a format.

A network's text format has `NAME`, `detect(head)` and `read(text)`, which gives a `Series` a
channel. `binary` covers miniSEED, SAC and ASDF, and `plain` any other text.
"""
