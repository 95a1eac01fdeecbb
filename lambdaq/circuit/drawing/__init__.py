"""Circuits as text diagrams and as SVG."""
