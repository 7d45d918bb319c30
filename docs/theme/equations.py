"""A MkDocs hook that turns each equation into MathML, which a browser sets without a script."""

import html
import re

from latex2mathml.converter import convert
from mkdocs.exceptions import PluginError

# What pymdownx.arithmatex makes of $...$ and of $$...$$, and the punctuation that stays with it.
_EQUATION = re.compile(
    r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>([.,:;)]*)', re.DOTALL
)
_FUNCTION = re.compile(r"<mi>(sin|cos|tan|log|ln|exp)</mi>")  # set with no space unless it is an mo
# A minus after = or an opening bracket is a sign, and takes no space.
_SIGN = re.compile(r"(&#x000(?:3D|28);</mo><mo)(>&#x02212;)")
_CODE = re.compile(r"<code.*?</code>", re.DOTALL)


def mathml(latex, *, block):
    # latex2mathml knows `aligned` only by the name `align*`.
    latex = latex.strip().replace("{aligned}", "{align*}")
    made = convert(latex, display="block" if block else "inline")
    if unknown := re.search(r"\\[A-Za-z]+", made):
        raise ValueError(f"{unknown[0]} is not known")
    made = _SIGN.sub(r'\1 form="prefix"\2', made)
    return _FUNCTION.sub(r'<mo lspace="0.17em" rspace="0.17em">\1</mo>', made)


def on_page_content(content, page, **_):
    def typeset(found):
        tag, latex = found[1], html.unescape(found[2])
        try:
            made = mathml(latex, block=tag == "div")
        except Exception as error:  # the errors of latex2mathml have no common class
            raise PluginError(f"{page.file.src_uri}: cannot typeset {latex}: {error!r}") from error
        return f'<{tag} class="equation">{made}{found[3]}</{tag}>'

    content = _EQUATION.sub(typeset, content)
    if left := re.search(r".{0,40}\$.{0,40}", _CODE.sub("", content)):
        raise PluginError(
            f"{page.file.src_uri}: a $ is left in {left[0]!r}. Put a blank line before and after "
            "$$...$$, and no space just inside $...$."
        )
    return content
