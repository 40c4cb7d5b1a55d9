"""Readers: solver output in, a flow field or a table out."""
