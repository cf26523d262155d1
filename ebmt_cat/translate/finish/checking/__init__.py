"""Reading a translation against its source, with evidence of its own, whatever made it."""
