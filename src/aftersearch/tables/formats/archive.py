"""Unpacks a compressed file, or a zip archive of one table, within the size limit."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from pathlib import PurePosixPath
from typing import IO, Any

from aftersearch.tables import limits
from aftersearch.tables.names import listing, quote

ZIP = b"PK\x03\x04"
STREAMS: dict[bytes, Any] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
# Zstandard, 7-Zip, RAR and tar.
OTHERS = re.compile(rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a|(?s:.{257})ustar[\x00 ]")
# Spreadsheets are zip archives too, and hold one of these.
OF_A_WORKBOOK = {"[Content_Types].xml", "mimetype"}
TABLES = {".csv", ".tsv", ".data", ".dat", ".xlsx", ".xls", ".parquet", ".dta"}
DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, RuntimeError)


def unpack(data: bytes, notes: list[str]) -> bytes:
    """What a compressed file holds, judged by its contents, or else ``data`` itself."""
    opener = next((o for mark, o in STREAMS.items() if re.match(mark, data)), None)
    try:
        if opener:
            data = _read(opener(io.BytesIO(data)))
        elif data.startswith(ZIP) and zipfile.is_zipfile(io.BytesIO(data)):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                if OF_A_WORKBOOK.isdisjoint(archive.namelist()):
                    data = _read(archive.open(_member(archive.namelist(), notes)))
    except (zipfile.BadZipFile, *DAMAGE) as error:
        raise ValueError(
            f"Cannot unpack the file: it is damaged or has a password ({quote(error)})."
        ) from None
    if OTHERS.match(data):
        raise ValueError(
            "Only gzip, bzip2, xz and zip are unpacked. Unpack this first."
        )
    return data


def _read(stream: IO[bytes]) -> bytes:
    """A small file may unpack to any size, so reading stops just past the limit."""
    with stream, io.BytesIO() as contents:
        while chunk := stream.read(limits.CHUNK):
            contents.write(chunk)
            limits.check_bytes(contents.tell(), "unpacks to at least")
        return contents.getvalue()


def _member(names: list[str], notes: list[str]) -> str:
    """The only file, or the only table among other files. macOS adds hidden ones."""
    files = [n for n in names if n[-1:] != "/" and PurePosixPath(n).name[:1] != "."]
    tables = [n for n in files if PurePosixPath(n).suffix.lower() in TABLES] or files
    if len(tables) != 1:
        raise ValueError(
            "The archive must hold one table, but it holds "
            f"{listing(map(quote, tables)) or 'no file'}. Unpack the one that you want."
        )
    if len(files) > 1:
        notes.append(f"Read {quote(tables[0])}, the only table in the archive.")
    return tables[0]
