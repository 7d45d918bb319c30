"""Plain text and CSV: columns with or without time, DEEPSOIL, or one channel wrapped in rows."""
