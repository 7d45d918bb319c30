"""The Studies tab: suites, sweeps, thresholds and maps."""
