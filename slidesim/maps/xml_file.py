"""XML in any encoding, with no entity expansion."""

import re
from pathlib import Path
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException, ElementTree

from slidesim.core.errors import InputError
from slidesim.text import read_text


def read_xml(path: Path) -> Element:
    # The text is decoded already, and editors leave a declared encoding as it was.
    text = re.sub(r"^\s*<\?xml[^>]*\?>", "", read_text(path), count=1)
    try:
        return ElementTree.fromstring(text)
    except DefusedXmlException:
        raise InputError(
            f"{path}: declares XML entities, which are not read. Remove them"
        ) from None
    except ElementTree.ParseError as error:
        raise InputError(
            f"{path}: is cut short, or is not XML ({error}). Download or export it again"
        ) from None
