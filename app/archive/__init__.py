"""What the application keeps in the archive, and how it reads it back."""
