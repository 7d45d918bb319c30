"""How far each open choice and each input moves the answer."""
