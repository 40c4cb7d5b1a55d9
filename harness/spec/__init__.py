"""The spec file: TOML with units in, checked design points in SI out."""
