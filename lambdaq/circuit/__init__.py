"""The circuit form and everything that reads it."""
