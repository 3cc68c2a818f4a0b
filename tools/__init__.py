"""Host-side tools: simulate, train, export and measure."""
