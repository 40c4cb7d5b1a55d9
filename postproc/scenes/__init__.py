"""3-D scenes of a flow, drawn with pyvista."""
