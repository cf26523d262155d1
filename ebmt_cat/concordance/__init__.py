"""A bilingual concordance: where a phrase occurs in a memory, and what the word links say that it became there."""

# How many translations are listed unless more are asked for, and how many examples of each.
TRANSLATIONS, EXAMPLES = 10, 3
