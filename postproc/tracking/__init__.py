"""Particle tracking through the azimuthal mean of a flow."""
