"""The refusal of each kind of geographic input."""

from functools import partial

from slidesim.core.errors import InputError

bad_crs = partial(InputError, code="bad-crs")
bad_inventory = partial(InputError, code="bad-inventory")
bad_raster = partial(InputError, code="bad-raster")
bad_shakemap = partial(InputError, code="bad-shakemap")
bad_vectors = partial(InputError, code="bad-vector-file")
bad_zones = partial(InputError, code="bad-zones")
