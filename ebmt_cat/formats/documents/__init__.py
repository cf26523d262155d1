"""Documents as blocks of text in reading order: plain text, Markdown, HTML, Word and OpenDocument."""

from ebmt_cat.formats.documents.blocks import Block, joint
from ebmt_cat.formats.documents.markdown import markdown_blocks
from ebmt_cat.formats.documents.plain_text import plain_blocks
from ebmt_cat.formats.documents.reader import read_document, read_token_lines

__all__ = ["Block", "joint", "markdown_blocks", "plain_blocks", "read_document", "read_token_lines"]
