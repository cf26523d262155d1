"""Facts: the tokens that have a value, such as numbers, dates and names, and must never change in translation."""
