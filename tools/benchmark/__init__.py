"""Benchmarks of cost, delay and endurance, and of what the exam does not cover."""
