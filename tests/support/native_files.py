"""Small files in the formats of Word, LibreOffice, Excel and Trados. The office documents are model-written XML."""

import io
import sqlite3
import zipfile
from contextlib import closing

import openpyxl

WORD = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
# The start of what Office saves when a password is set, and the name of the stream that holds the rest.
ENCRYPTED = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(1200) + "EncryptedPackage".encode("utf-16-le")


def zipped(files):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return output.getvalue()


def relations(**targets):
    links = "".join(f'<Relationship Type="{RELATIONS}/{kind}" Target="{name}"/>' for kind, name in targets.items())
    return f"<Relationships>{links}</Relationships>"


def docx(body, styles="", footnotes="", main="document.xml", namespace=WORD):
    def part(root, content):
        return f'<w:{root} xmlns:w="{namespace}" xmlns:mc="urn:mc">{content}</w:{root}>'

    return zipped(
        {
            "[Content_Types].xml": "<Types/>",
            "_rels/.rels": relations(officeDocument=f"/word/{main}"),
            f"word/{main}": part("document", f"<w:body>{body}</w:body>"),
            f"word/_rels/{main}.rels": relations(styles="styles.xml", footnotes="footnotes.xml"),
            "word/styles.xml": part("styles", styles),
            "word/footnotes.xml": part("footnotes", footnotes),
        }
    )


def run(text, settings=""):
    return f"<w:r><w:rPr>{settings}</w:rPr><w:t>{text}</w:t></w:r>"


def paragraph(content, style="", settings=""):
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{settings}</w:pPr>{content}</w:p>'


def odt(body, styles="", kind="text", manifest="<manifest/>"):
    names = ("office", "text", "table", "style", "fo", "drawing")
    declared = " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in names)
    content = (
        f"<office:document-content {declared}><office:automatic-styles>{styles}</office:automatic-styles>"
        f"<office:body><office:{kind}>{body}</office:{kind}></office:body></office:document-content>"
    )
    mimetype = f"application/vnd.oasis.opendocument.{kind}"
    return zipped({"mimetype": mimetype, "content.xml": content, "META-INF/manifest.xml": manifest})


def xlsx(sheets, hidden=()):
    """A workbook from the rows of each sheet, by its name."""
    workbook, output = openpyxl.Workbook(), io.BytesIO()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    workbook.save(output)
    return output.getvalue()


def trados_segment(*items):
    """A segment from texts, which must be escaped, and (type, anchor, alignment anchor) for each tag."""
    tag = "<Tag><Type>{}</Type><Anchor>{}</Anchor><AlignmentAnchor>{}</AlignmentAnchor></Tag>"
    parts = [f"<Text><Value>{item}</Value></Text>" if isinstance(item, str) else tag.format(*item) for item in items]
    return f"<Segment><Elements>{''.join(parts)}</Elements><LastElement>{parts[-1]}</LastElement></Segment>"


def sdltm(path, pairs, then=""):
    """An English to German memory of stored segments. `then` is SQL to run on it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with closing(sqlite3.connect(path)) as database:
        database.executescript("""
            CREATE TABLE parameters(name, value);
            INSERT INTO parameters VALUES ('VERSION', '8.06');
            CREATE TABLE translation_memories(id INTEGER PRIMARY KEY, source_language, target_language);
            INSERT INTO translation_memories VALUES (1, 'en-US', 'de-DE');
            CREATE TABLE translation_units(
                id INTEGER PRIMARY KEY, translation_memory_id, source_segment, target_segment, change_date);
        """)
        database.executemany("INSERT INTO translation_units VALUES (NULL, 1, ?, ?, '2026-01-31 12:00:00')", pairs)
        database.executescript(then)
        database.commit()
    return path
