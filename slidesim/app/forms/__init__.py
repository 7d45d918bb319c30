"""The left of the page: the inputs, as forms made from the scenario's models."""
