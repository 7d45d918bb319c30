from slidesim.scenario.map_table import LayerOptions as LayerOptions
