"""Reading records: from a file or an ObsPy stream to a `Record`."""
