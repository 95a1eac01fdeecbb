"""Linear arithmetic over the integers, as much as sizes need. It knows nothing of the language.

Start at `forms`, then `facts`.
"""
