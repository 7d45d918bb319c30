"""The style that QGIS applies by itself when a `.qml` file stands beside a raster."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

import xarray as xr

from slidesim.results.map_colours import colours_of, scale_of
from slidesim.results.map_layers import labels_of


def style_of(layer: xr.DataArray) -> str:
    root = Element("qgis", version="3.28.0", styleCategories="Symbology")
    band = str(layer.sizes.get("limit", 1) // 2 + 1)
    renderer = SubElement(SubElement(root, "pipe"), "rasterrenderer", band=band, opacity="0.8")
    renderer.set("alphaBand", "-1")
    if colours := colours_of(layer):
        renderer.set("type", "paletted")
        palette = SubElement(renderer, "colorPalette")
        for code, (label, colour) in enumerate(zip(labels_of(layer), colours, strict=True)):
            alpha = "0" if label == "cannot slide" else "255"
            SubElement(
                palette, "paletteEntry", value=str(code), color=colour, label=label, alpha=alpha
            )
    else:
        steps = scale_of(str(layer.name))
        renderer.set("type", "singlebandpseudocolor")
        renderer.set("classificationMin", "0")
        renderer.set("classificationMax", f"{steps[-2].below:g}")
        shader = SubElement(SubElement(renderer, "rastershader"), "colorrampshader", clip="0")
        shader.set("colorRampType", "DISCRETE")
        for below, fill, label in steps:
            look = {"color": fill or "#FFFFFF", "alpha": "255" if fill else "0"}
            SubElement(shader, "item", look, value=f"{below:g}", label=label)
    indent(root)
    return f"<!DOCTYPE qgis>\n{tostring(root, encoding='unicode')}\n"
