"""What the models say of a design, with or without a fit: in series, sized and ranked."""
