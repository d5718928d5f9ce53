"""The physics of the stands, served over real protocols with encoders of their own."""
