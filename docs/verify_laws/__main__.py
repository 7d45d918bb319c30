"""Write the page's tables and figures again: `python -m docs.verify_laws`."""

from docs.verify_laws import FIGURES, PAGE, PLACE, markdown
from slidesim.output.figures.style import styled

if __name__ == "__main__":
    text = PLACE.sub(
        lambda found: f"<!-- {found[1]} -->\n{markdown(found[1])}<!-- end -->",
        PAGE.read_text("utf-8"),
    )
    PAGE.write_text(text, "utf-8", newline="\n")
    print(f"Wrote {PAGE}")
    for name, draw in FIGURES.items():
        file = PAGE.parent / "images" / f"{name}.png"
        with styled():
            draw().savefig(file, dpi=90)
        print(f"Wrote {file}")
