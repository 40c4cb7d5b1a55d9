"""Measures results that were solved elsewhere."""
