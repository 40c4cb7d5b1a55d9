"""Dimensioned drawings of a design: its views, its flat patterns, and their files."""
