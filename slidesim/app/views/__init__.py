"""The right of the page: the sketch, the record and the answer."""
