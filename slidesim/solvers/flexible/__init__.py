"""The decoupled and coupled analyses of a flexible mass."""
