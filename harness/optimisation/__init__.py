"""Chooses the cases of a campaign, so as to find the best design in few solves."""
