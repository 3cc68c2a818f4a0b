"""Call signs for loggers: picking them out, and the frequency that they are on."""
