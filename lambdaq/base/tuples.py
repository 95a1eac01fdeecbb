"""A quick way to make a named tuple, for those that are made in great numbers."""

# `new_tuple(Span, (start, end))` is `Span(start, end)` in half the time, since it calls no Python.
# It supplies no defaults, so it must be given every field.
new_tuple = tuple.__new__
