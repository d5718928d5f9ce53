"""The command line. `arguments` declares the commands; the other modules carry them out."""
