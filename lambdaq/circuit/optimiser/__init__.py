"""Makes circuits smaller, after Nam, Ross, Su, Childs and Maslov (2018)."""
