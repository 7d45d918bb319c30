from slidesim.gis.layer_options import LayerOptions as LayerOptions
