"""What the memory and the glossary have for a segment."""
