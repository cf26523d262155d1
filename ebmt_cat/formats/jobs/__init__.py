"""The files that a translator is given to translate: XLIFF in its dialects, and PO."""
