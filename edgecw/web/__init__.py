"""The page: its server, and in page/ what the browser runs."""
