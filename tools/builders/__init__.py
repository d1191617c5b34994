"""Builds containers from the published facts, for the tests, the benchmark and the demonstration."""
