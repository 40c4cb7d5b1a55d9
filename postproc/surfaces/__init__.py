"""A cyclone's dimensions from a bare surface, such as CAD exports."""
