"""The header and the units of a TMX file, for reading and for copying. A broken unit costs only itself."""

from collections.abc import Iterator

from lxml import etree

from ebmt_cat.formats.files.containers import Member
from ebmt_cat.formats.files.decoding import Warn
from ebmt_cat.formats.files.salvage import Broken, Layout, Record, salvaged_records

_TMX = Layout(root="tmx", header="header", record="tu", part="tuv")


def tmx_records(member: Member, warn: Warn) -> Iterator[Record]:
    """A broken header is given with the attributes that can be made out, since they say how to read the units."""
    for record, line in salvaged_records(member.stream, member.label, _TMX, warn):
        if isinstance(record, Broken) and record.name == _TMX.header:
            attributes = {name: value for name, value in record.attributes().items() if ":" not in name}
            record = etree.Element(_TMX.header, attributes)
        yield record, line
