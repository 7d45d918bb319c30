"""The search for the value of a key at which a limit is reached."""
