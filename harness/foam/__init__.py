"""Writing and running OpenFOAM cases."""
