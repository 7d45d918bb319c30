"""What every package shares: errors, units, scenario tables, compilation, result fields."""
