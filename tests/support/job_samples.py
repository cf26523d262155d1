"""Small model-written jobs in each dialect, and what its tool does to a file when a person confirms a segment."""

from xml.sax.saxutils import escape

from lxml import etree

SDL = "http://sdl.com/FileTypes/SdlXliff/1.0"
PHRASE = "http://www.memsource.com/mxlf/2.0"


def xliff1(units, *, root="", version="1.2", languages='source-language="en" target-language="de"'):
    namespace = "" if version == "1.0" else f' xmlns="urn:oasis:names:tc:xliff:document:{version}"'
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<xliff version="{version}"{namespace} {root}>\n'
        f'<file original="a" datatype="plaintext" {languages}><body>\n{units}\n</body></file></xliff>\n'
    )


def xliff2(units, *, version="2.0", languages='srcLang="en" trgLang="de"'):
    namespace = "2.2" if version == "2.2" else "2.0"
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<xliff xmlns="urn:oasis:names:tc:xliff:document:{namespace}" '
        f'version="{version}" {languages}>\n<file id="f">\n{units}\n</file></xliff>\n'
    )


def trados(units):
    return xliff1(units, root=f'xmlns:sdl="{SDL}" sdl:version="1.0"')


def memoq(units):
    return xliff1(units, root='xmlns:mq="MQXliff"')


def phrase(units):
    return xliff1(units, root=f'xmlns:m="{PHRASE}" m:version="2.12"')


def po(entries, language="de", forms="nplurals=2; plural=(n != 1);"):
    fields = [f"Language: {language}", "Content-Type: text/plain; charset=UTF-8", f"Plural-Forms: {forms}"]
    return 'msgid ""\nmsgstr ""\n' + "".join(f'"{field}\\n"\n' for field in fields) + "\n" + entries


def unit(source, target="", attributes="", name="1"):
    return f'<trans-unit id="{name}" {attributes}><source>{source}</source>{target}</trans-unit>'


def unit2(source, target="", attributes="", name="1"):
    return f'<unit id="u{name}"><segment {attributes}><source>{source}</source>{target}</segment></unit>'


def trados_unit(source, target="", attributes="", name="1"):
    mid = name.replace(" ", "_x0020_")
    return (
        f'<trans-unit id="u{name}"><source><g id="9">{source}</g></source>'
        f'<seg-source><g id="9"><mrk mtype="seg" mid="{mid}">{source}</mrk></g></seg-source>'
        f'<target><g id="9"><mrk mtype="seg" mid="{mid}">{target}</mrk></g></target>'
        f'<sdl:seg-defs><sdl:seg id="{name}" {attributes}/></sdl:seg-defs></trans-unit>'
    )


def job_in(dialect, sources):
    """A job of these plain sources, all open."""

    def each(write, *rest):
        return "\n".join(write(escape(text), *rest, name=str(n)) for n, text in enumerate(sources, 1))

    if dialect in ("1.0", "1.1", "1.2"):
        return xliff1(each(unit), version=dialect)
    if dialect in ("2.0", "2.1", "2.2"):
        return xliff2(each(unit2), version=dialect)
    return {
        "trados": lambda: trados(each(trados_unit)),
        "memoq": lambda: memoq(each(unit, "<target/>", 'mq:status="NotStarted"')),
        "phrase": lambda: phrase(each(unit, "<target/>", 'm:confirmed="0" m:locked="false" m:score="0.0"')),
        "xcode": lambda: xliff1(each(unit, "<note>No comment.</note>", 'xml:space="preserve"')),
        "angular": lambda: xliff1(each(unit, "", 'datatype="html"'), languages='source-language="en"'),
        "symfony": lambda: xliff1(each(unit, '<target state="needs-translation"/>', 'resname="key"')),
        "po": lambda: po("\n".join(f'#: a.c:{n}\nmsgid "{text}"\nmsgstr ""\n' for n, text in enumerate(sources))),
    }[dialect]()


DIALECTS = ["1.0", "1.1", "1.2", "2.0", "2.1", "2.2", "trados", "memoq", "phrase", "xcode", "angular", "symfony", "po"]
STATELESS = ("xcode", "angular", "symfony")  # their files are edited as text, and nobody sets a state


def confirm(dialect, path, edits):
    """Confirm the segments at these positions, with a new text or, for None, as they stand."""
    if dialect == "po":
        from translate.storage import pypo

        catalogue = pypo.pofile.parsestring(path.read_bytes())
        for position, text in edits.items():
            entry = catalogue.units[position + 1]
            entry.target = text or entry.target
            entry.markfuzzy(False)
        path.write_bytes(bytes(catalogue))
        return
    tree = etree.parse(path)
    holders = list(tree.iter("{*}trans-unit", "{*}segment"))
    for position, text in edits.items():
        holder = holders[position]
        target = holder.find("{*}target//{*}mrk" if dialect == "trados" else "{*}target")
        target.text = text or target.text
        if dialect == "trados":
            seg = holder.find("{*}seg-defs/{*}seg")
            if text:
                origin = {key: seg.attrib.pop(key) for key in ("origin", "origin-system", "percent")}
                etree.SubElement(seg, f"{{{SDL}}}prev-origin", origin)
                seg.set("origin", "interactive")
            seg.set("conf", "Translated")
        elif dialect == "memoq":
            holder.set("{MQXliff}status", "ManuallyConfirmed")
        elif dialect == "phrase":
            holder.set(f"{{{PHRASE}}}confirmed", "1")
        elif dialect.startswith("2"):
            holder.set("state", "translated")
            del holder.attrib["subState"]
        elif dialect not in STATELESS or not text:
            target.set("state", "translated")
    tree.write(path, encoding="UTF-8", xml_declaration=True)
