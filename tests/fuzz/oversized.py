"""Input past each stated limit. Run as a module, it caps its own memory and prints what became of each case.

The figures are those of the manual, typed again, so that moving a limit without its page fails.
"""

import io
import json
import resource
import sys
import tempfile
from contextlib import redirect_stderr
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import django

django.setup()

from backup.archive import checked_archive  # noqa: E402
from core.api.errors import explain  # noqa: E402
from core.api.parsers import StrictJSONParser  # noqa: E402
from core.errors import Refused  # noqa: E402
from core.exchange.reading import read_plant_file  # noqa: E402
from core.tabular import read_sheets  # noqa: E402
from reports.regulator.checking import cli  # noqa: E402
from sifcalc import petri  # noqa: E402
from sifcalc.documents import KINDS, calculate, module_for  # noqa: E402
from sifcalc.files import parse_document  # noqa: E402
from sifcalc.trees.open_psa.exchange import read_open_psa  # noqa: E402
from sifcalc.xml_files import parse_xml  # noqa: E402
from tests.fuzz.samples import example  # noqa: E402

MB, MIB = 10**6, 2**20
MEMORY = 512 * MIB  # beyond what the imports take
CPU_SECONDS = 600


def zipped(parts):
    """A part is bytes, or a list of (bytes, times) that is never held whole."""
    with ZipFile(file := io.BytesIO(), "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            with archive.open(name, "w") as member:
                for piece, times in [(content, 1)] if isinstance(content, bytes) else content:
                    step = max(1, MIB // len(piece))
                    for done in range(0, times, step):
                        member.write(piece * min(step, times - done))
    return file.getvalue()


def table(data):
    return read_sheets(data, "table")


def xlsx(rows=(), *, sheets=1, shared=(b"x", 1), **parts):
    numbers = range(sheets)
    listed = "".join(f'<sheet name="S{n}" sheetId="{n}" r:id="r{n}"/>' for n in numbers)
    links = "".join(f'<Relationship Id="r{n}" Type="x/worksheet" Target="worksheets/{n}.xml"/>' for n in numbers)
    sheet = [(b"<worksheet><sheetData>", 1), *rows, (b"</sheetData></worksheet>", 1)]
    main = '<Relationship Id="r" Type="x/relationships/officeDocument" Target="xl/workbook.xml"/>'
    files = {
        "_rels/.rels": f"<Relationships>{main}</Relationships>".encode(),
        "xl/workbook.xml": f'<workbook xmlns:r="r"><sheets>{listed}</sheets></workbook>'.encode(),
        "xl/_rels/workbook.xml.rels": f"<Relationships>{links}</Relationships>".encode(),
        "xl/sharedStrings.xml": [(b"<sst><si><t>", 1), shared, (b"</t></si></sst>", 1)],
        **{f"xl/worksheets/{n}.xml": sheet for n in numbers},
    }
    return table(zipped(files | {f"xl/{name}.xml": content for name, content in parts.items()}))


def ods(rows=1, columns=1, text="x"):
    content = (
        '<office:document-content><office:body><office:spreadsheet><table:table table:name="Data">'
        f'<table:table-row table:number-rows-repeated="{rows}">'
        f'<table:table-cell office:value-type="string" table:number-columns-repeated="{columns}">'
        f"<text:p>{text}</text:p></table:table-cell></table:table-row>"
        "</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    parts = {"mimetype": b"application/vnd.oasis.opendocument.spreadsheet", "META-INF/manifest.xml": b"<manifest/>"}
    return table(zipped(parts | {"content.xml": content.encode()}))


def nested(depth):
    return b'{"a":' + b"[" * (depth - 1) + b"]" * (depth - 1) + b"}"


def objects(count):
    return b'{"a":[' + b"{}," * (count - 2) + b"0]}"


def aliases(levels):
    return b"a0: &a0 [0]\n" + b"".join(b"a%d: &a%d [*a%d, *a%d]\n" % (n + 1, n + 1, n, n) for n in range(levels))


def entities(levels):
    declared = b"".join(b'<!ENTITY e%d "&e%d;&e%d;">' % (n + 1, n, n) for n in range(levels))
    return b'<!DOCTYPE a [<!ENTITY e0 "x">%b]><a>&e%d;</a>' % (declared, levels)


def body(data):
    return StrictJSONParser().parse(io.BytesIO(data))


def plant_records(count, entry=b'{"key":"a"}'):
    entries = b",".join([entry] * count) if count < MB else (entry + b",") * count + entry
    return read_plant_file(b'{"format":"sifline-plant","format_version":1,"records":{"unit":[%b]}}' % entries)


def on_disk(read, *manifest):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "a.zip").write_bytes(zipped({"manifest.json": manifest}))
        read(path)


def backup(path):
    with checked_archive(path):
        pass


def bundle(path):
    with redirect_stderr(io.StringIO()) as said:
        if cli.main([str(path)]) == cli.REFUSED:
            raise Refused(said.getvalue())


def with_value(kind, path, value):
    """The manual's example with one value replaced; a function gets the old one."""
    document = inner = example(kind)
    *steps, last = (int(step) if step.isdigit() else step for step in path.split("."))
    for step in steps:
        inner = inner[step]
    inner[last] = value(inner[last]) if callable(value) else value
    return (petri.validate if kind == "petri" else calculate)(document)


def items(kind, path, limit, words=""):
    """Far past the limit is as many empty objects as a request can hold."""

    def attempt(count):
        return with_value(kind, path, lambda old: old[:1] * count if count == limit + 1 else [{}] * count)

    return attempt, limit + 1, 400_000, words or f"most {limit:,}"


def guard(text):
    return with_value("petri", "transitions.0.guard", text)


A_CELL, SHARED_CELL = b'<row><c r="A%d"><v>1</v></c></row>', b'<row><c t="s"><v>0</v></c></row>'
EMPTY_OBJECTS = lambda count: ((b"[", 1), (b"{},", count), (b"{}]", 1))  # noqa: E731

# Name: (what to try with a size, a size just past the limit, one far past it, words of the refusal)
LIMITS = {
    "document bytes": (lambda n: parse_document(b" " * n), 5 * MB + 1, 100 * MB, "at most 5 MB"),
    "YAML bytes": (lambda n: parse_document(b"a" * n), MB + 1, 5 * MB, "at most 1 MB"),
    "JSON depth": (lambda n: parse_document(nested(n)), 41, 2 * MB, "40 levels"),
    "YAML depth": (lambda n: parse_document(b"- " * n + b"a"), 41, 400_000, "40 levels"),
    "JSON objects": (lambda n: parse_document(objects(n)), 400_001, 1_600_000, "200,000 values"),
    "YAML aliases": (lambda n: parse_document(aliases(n)), 16, 38, "200,000 values"),
    "XML bytes": (lambda n: parse_xml(b" " * n), 20 * MB + 1, 100 * MB, "at most 20 MB"),
    "XML depth": (lambda n: parse_xml(b"<a>" * n), 101, 6 * MB, "100 levels"),
    "XML elements": (lambda n: parse_xml(b"<a>" + b"<b/>" * n), 500_000, 4 * MB, "500,000 elements"),
    "XML entities": (lambda n: parse_xml(entities(n)), 0, 60, "entities are not read"),
    "Open-PSA files": (lambda n: read_open_psa([b"<a/>"] * n), 51, MB, "1 to 50 files"),
    "body bytes": (lambda n: body(b" " * n), 5 * MIB + 1, 100 * MIB, "may hold 5 MB"),
    "body depth": (lambda n: body(nested(n)), 66, 300_000, "64 levels"),
    "body objects": (lambda n: body(objects(n)), 400_001, 1_700_000, "400,000 objects"),
    "table bytes": (lambda n: table(b"a" * n), 25 * MIB + 1, 100 * MIB, "larger than 25 MB"),
    "CSV rows": (lambda n: table(b"a\n" * n), 100_001, 12 * MB, "100,000 rows"),
    "CSV columns": (lambda n: table(b"a," * n), 501, 12 * MB, "500 columns"),
    "workbook unpacked": (lambda n: xlsx([(b" ", n)]), 200 * MIB, 600 * MIB, "more than 200 MB"),
    "workbook sheets": (lambda n: xlsx(sheets=n), 101, 5000, "100 sheets"),
    "workbook rows": (lambda n: xlsx([(A_CELL % n, 1)]), 100_001, 4 * 10**9, "100,000 rows"),
    "workbook columns": (lambda n: ods(columns=n), 501, 10**12, "500 columns"),
    "workbook cells": (lambda n: ods(n, 500), 10_001, 100_000, "5,000,000 cells"),
    "workbook entities": (lambda n: xlsx(styles=entities(n)), 0, 60, "document type declaration"),
    "workbook depth": (lambda n: xlsx([(b"<a>", n)]), 99, 30 * MB, "100 levels"),
    "workbook shared text": (lambda n: xlsx([(SHARED_CELL, n)], shared=(b"x", MB)), 101, 100_000, "of text"),
    "workbook repeated text": (lambda n: ods(n, text="x" * MB), 101, 100_000, "of text"),
    "workbook repeated spaces": (lambda n: ods(text=f'x<text:s text:c="{n}"/>'), 100 * MB, 2 * 10**9, "of text"),
    "plant file bytes": (lambda n: read_plant_file(b" " * n), 25 * MIB + 1, 100 * MIB, "may hold 25 MB"),
    "plant file records": (plant_records, 100_001, 900_000, "100,000 records"),
    "plant file objects": (lambda n: plant_records(n, b"{}"), 2 * MB, 8 * MB, "2,000,000 objects"),
    "bundle unpacked": (lambda n: on_disk(bundle, (b" ", n)), 200 * MB + 1, 600 * MB, "past the limit"),
    "bundle objects": (lambda n: on_disk(bundle, *EMPTY_OBJECTS(n)), 5 * MB, 60 * MB, "5,000,000 objects"),
    "backup manifest": (lambda n: on_disk(backup, (b" ", n)), 128 * MIB + 1, 600 * MIB, "larger than 128 MB"),
    "backup objects": (lambda n: on_disk(backup, *EMPTY_OBJECTS(n)), 2 * MB, 40 * MB, "2,000,000 objects"),
    "subsystems": items("sif", "subsystems", 20),
    "groups": items("sif", "subsystems.0.groups", 32, "at most"),
    "elements": items("sif", "subsystems.0.groups.0.channel", 32, "at most"),
    "channels": (lambda n: with_value("sif", "subsystems.0.groups.0.voting", f"1oo{n}"), 17, 99, "16"),
    "mission time": (lambda n: with_value("sif", "mission_time", f"{n} y"), 1001, 1e300, "1,000 years"),
    "name": (lambda n: with_value("sif", "name", "x" * n), 501, 5 * MB, "most 500 characters"),
    "gates": items("fault_tree", "gates", 50_000),
    "basic events": items("fault_tree", "events", 50_000),
    "barriers": items("event_tree", "barriers", 20),
    "options": items("cost_benefit", "options", 50),
    "causes": items("lopa", "causes", 200),
    "history": items("as_operated", "tests", 50_000),
    "sized actuators": items("hydraulic_sizing", "actuators", 50),
    "simulated actuators": items("hydraulic_sequence", "actuators", 20),
    "places": items("petri", "places", 20_000),
    "transitions": items("petri", "transitions", 20_000),
    "observers": items("petri", "observers", 200),
    "expression length": (lambda n: guard("1" * n), 20_001, 5 * MB, "most 20,000 characters"),
    "expression depth": (lambda n: guard("(" * n + "1" + ")" * n), 51, 9000, "50 deep"),
}


def outcome(attempt, size):
    try:
        attempt(size)
    except Exception as error:
        status, problems = explain(error)
        return repr(error)[:300] if status == 500 else "Refused: " + " ".join(map(str, problems[:5]))[:600]
    return "accepted"


def main(names):
    for kind in KINDS:
        module_for(kind)
    in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (in_use + MEMORY,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS,) * 2)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    for name in names or LIMITS:
        attempt, *sizes, words = LIMITS[name]
        for size in sizes:
            said = outcome(attempt, size)
            refused = said.startswith("Refused") and words.replace(",", "") in said.replace(",", "").replace(
                "At most", "at most"
            )
            print(json.dumps([name, size, refused, said]), flush=True)
    print(json.dumps("finished"))


if __name__ == "__main__":
    main(sys.argv[1:])
