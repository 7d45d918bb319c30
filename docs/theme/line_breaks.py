"""A MkDocs hook that keeps a line from breaking inside an option, or before a number's unit."""

import re

_PARTS = re.compile(r"(<code.*?</code>|<math.*?</math>|<[^>]*>)", re.DOTALL)
_OPTION = re.compile(r"(?<![^\s>])--[a-z][a-z0-9-]*")
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=%|(?:[ckµm]?m|[kM]Pa|kN|[µm]?s|g|Hz|[MG]B)\b)")


def unbroken(part):
    if part.startswith("<code"):
        return _OPTION.sub(r'<span class="unbroken">\g<0></span>', part)
    return part if part.startswith("<") else _BEFORE_UNIT.sub("&nbsp;", part)


def on_page_content(content, **_):
    return "".join(map(unbroken, _PARTS.split(content)))
