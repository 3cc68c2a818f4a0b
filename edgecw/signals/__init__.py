"""Finding, identifying and following the signals in the passband."""
