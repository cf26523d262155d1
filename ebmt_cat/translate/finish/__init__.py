"""From a candidate to a proposal: its text, codes, checks, confidence and explanation."""
