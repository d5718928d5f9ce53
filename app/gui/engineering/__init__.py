"""What the pages of hydraulic losses and seal wear share."""
