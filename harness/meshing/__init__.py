"""Meshes of a cyclone: the axisymmetric wedge, and the full circle."""
