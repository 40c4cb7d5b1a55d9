"""Figures of a flow. Each function returns a matplotlib Figure and needs no display."""
