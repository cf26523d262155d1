"""Write a zip again with some members replaced. The records are those of PKWARE's APPNOTE, section 4.3.

Every other member is copied as it was packed, and every name keeps its bytes. `zipfile` cannot do that: it would
turn backslashes into slashes on Windows, and write a name in an old code page as other characters.
"""

import struct
import zlib
from collections.abc import Mapping
from copy import copy
from zipfile import ZIP_DEFLATED, ZipInfo

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.containers import Archive, damaged_archive

# Below these, no record needs the Zip64 extension.
MAX_MEMBERS = 50_000
MAX_MEMBER_BYTES = 4 * 2**30 - 2

_LOCAL_MARK, _CENTRAL_MARK, _END_MARK = b"PK\x03\x04", b"PK\x01\x02", b"PK\x05\x06"
_LOCAL_HEADER = struct.Struct("<4s22xHH")  # the mark, and the lengths of the name and the extra fields
_DESCRIPTION = struct.Struct("<5H3L2H")  # what a member's two headers share
_CENTRAL_REST = struct.Struct("<3H2L")
_END = struct.Struct("<4s4H2LH")
_EXTRA_FIELD = struct.Struct("<HH")
_ZIP64_FIELD = 1
_UTF8_NAME = 0x800
_DEFLATE_VERSION = 20
_FIRST_YEAR = 1980


def check_repackable(data: bytes, archive: Archive, label: str) -> None:
    if len(archive.entries) > MAX_MEMBERS or any(entry.file_size > MAX_MEMBER_BYTES for entry in archive.entries):
        cause = f"it is over the limit of {MAX_MEMBERS:,} files, or of 4 GB for one of them"
        raise InputError(cause, "Ask for a smaller package.", path=label)
    for entry, end in _ends(archive).items():
        start = entry.header_offset
        if not 0 <= start <= end - entry.compress_size or not data.startswith(_LOCAL_MARK, start):
            raise damaged_archive(f"{entry.filename} is not where its list says", label)


def name_bytes(entry: ZipInfo) -> bytes:
    return entry.orig_filename.encode("utf-8" if entry.flag_bits & _UTF8_NAME else "cp437")


def repacked(data: bytes, archive: Archive, contents: Mapping[ZipInfo, bytes]) -> bytes:
    """The zip in `data`, which has passed `check_repackable`, with new contents for some of its entries."""
    if not contents:
        return data
    output = bytearray()
    written = {}
    for entry, end in _ends(archive).items():
        new = written[entry] = copy(entry)
        new.header_offset = len(output)
        if entry in contents:
            output += _packed(new, contents[entry], _local_extra(data, entry))
        else:
            output += memoryview(data)[entry.header_offset : end]
    directory = b"".join(_central_header(written[entry]) for entry in archive.entries)
    count = len(written)
    ending = _END.pack(_END_MARK, 0, 0, count, count, len(directory), len(output), len(archive.comment))
    return b"".join([output, directory, ending, archive.comment])


def _ends(archive: Archive) -> dict[ZipInfo, int]:
    """The entries in the order of their bytes, each with the place where the next thing starts."""
    entries = sorted(archive.entries, key=lambda entry: entry.header_offset)
    starts = [*(entry.header_offset for entry in entries), archive.directory_offset]
    return dict(zip(entries, starts[1:], strict=True))


def _local_extra(data: bytes, entry: ZipInfo) -> bytes:
    _, name_length, extra_length = _LOCAL_HEADER.unpack_from(data, entry.header_offset)
    start = entry.header_offset + _LOCAL_HEADER.size + name_length
    return _without_zip64(data[start : start + extra_length])


def _packed(entry: ZipInfo, content: bytes, extra: bytes) -> bytes:
    """The entry's header and its new content. The entry is changed to describe them."""
    deflated = zlib.compress(content, wbits=-zlib.MAX_WBITS)
    entry.flag_bits &= _UTF8_NAME
    entry.compress_type, entry.extract_version = ZIP_DEFLATED, _DEFLATE_VERSION
    entry.CRC, entry.compress_size, entry.file_size = zlib.crc32(content), len(deflated), len(content)
    return b"".join([_LOCAL_MARK, _description(entry, extra), name_bytes(entry), extra, deflated])


def _central_header(entry: ZipInfo) -> bytes:
    extra = _without_zip64(entry.extra)
    made_by = bytes([entry.create_version, entry.create_system])
    rest = _CENTRAL_REST.pack(len(entry.comment), 0, entry.internal_attr, entry.external_attr, entry.header_offset)
    return b"".join([_CENTRAL_MARK, made_by, _description(entry, extra), rest, name_bytes(entry), extra, entry.comment])


def _description(entry: ZipInfo, extra: bytes) -> bytes:
    year, month, day, hour, minute, second = entry.date_time
    time, date = hour << 11 | minute << 5 | second // 2, (year - _FIRST_YEAR) << 9 | month << 5 | day
    packing = entry.extract_version, entry.flag_bits, entry.compress_type
    sizes = entry.compress_size, entry.file_size, len(name_bytes(entry)), len(extra)
    return _DESCRIPTION.pack(*packing, time, date, entry.CRC, *sizes)


def _without_zip64(extra: bytes) -> bytes:
    """Some programs always write that field, whose sizes and offset would now be stale."""
    kept = b""
    while len(extra) >= _EXTRA_FIELD.size:
        kind, length = _EXTRA_FIELD.unpack_from(extra)
        field, extra = extra[: _EXTRA_FIELD.size + length], extra[_EXTRA_FIELD.size + length :]
        if kind != _ZIP64_FIELD:
            kept += field
    return kept
