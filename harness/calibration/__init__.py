"""Fits the analytic models to CFD and measurements."""
