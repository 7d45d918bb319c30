"""The rigid block, solved with every event located inside its step."""
