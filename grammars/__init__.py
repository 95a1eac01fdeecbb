"""The Lark grammars and the TextMate grammar, as package data."""
