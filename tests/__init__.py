"""A regular package, since pyRotd installs one of this name that would otherwise hide it."""
