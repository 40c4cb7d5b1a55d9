"""A flow field in, numbers and pictures out. Use it through `harness`; these modules may change."""
