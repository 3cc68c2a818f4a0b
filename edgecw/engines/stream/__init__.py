"""The causal engine and its front end."""
