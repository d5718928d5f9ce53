"""Results as JSON, tables and plots. Nothing here decides a verdict."""
