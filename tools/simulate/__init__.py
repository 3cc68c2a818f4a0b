"""Simulated senders, paths and receivers."""
