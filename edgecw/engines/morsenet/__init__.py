"""The engine that finds and reads in one network, and its front end."""
