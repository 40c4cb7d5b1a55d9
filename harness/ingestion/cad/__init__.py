"""From a surface to the nearest spec."""
