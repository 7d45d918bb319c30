"""Plain text and CSV: columns with or without time, DEEPSOIL, or one channel wrapped in rows."""

from slidesim.motion.io.formats.plain.reader import read, samples_a_line

__all__ = ["read", "samples_a_line"]
