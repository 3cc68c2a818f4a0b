"""The command line. Each subcommand is a module with a `main` that returns the exit status."""
