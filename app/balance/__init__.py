"""Balance studies: their files, their runs on the vertical stand, and their reports."""
