"""Published measurements, each method's score on them, and the fit of the error bands."""
