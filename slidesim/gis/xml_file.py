"""XML in any encoding, with no entity expansion."""

import re
from pathlib import Path
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException, ElementTree

from slidesim.core.errors import InputError, within
from slidesim.tabular import read_text


def read_xml(path: Path) -> Element:
    text = read_text(path)
    with within(path):
        return parse_xml(text)


def parse_xml(text: str) -> Element:
    try:
        # The text is decoded already, and editors leave a declared encoding as it was.
        return ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*\?>", "", text, count=1))
    except DefusedXmlException:
        raise InputError(
            "declares XML entities, which are not read. Remove them", code="bad-xml"
        ) from None
    except ElementTree.ParseError as error:
        raise InputError(
            f"is cut short, or is not XML ({error}). Download or export it again", code="bad-xml"
        ) from None
