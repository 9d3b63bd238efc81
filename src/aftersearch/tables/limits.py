"""The largest table that is read. One of this size takes about 3 GB of memory."""

MOST_CELLS = 20_000_000
MOST_BYTES = 500_000_000
# A workbook is a zip archive of XML, which spends about 50 bytes on a cell.
MOST_XML_BYTES = 60 * MOST_CELLS
# What is compressed is unpacked this many bytes at a time.
CHUNK = 2**24
REMEDY = "Save a sample of the rows, or fewer columns."


class TooLarge(ValueError):
    """A table is past a limit."""


def check_cells(cells: int, what: str = "The table") -> None:
    if cells > MOST_CELLS:
        raise TooLarge(
            f"{what} is too large: it has {cells:,} cells or more, and the limit is "
            f"{MOST_CELLS:,}. {REMEDY}"
        )


def check_bytes(size: int, verb: str = "has", *, xml: bool = False) -> None:
    """Refuse a file, or what it unpacks to, that is larger than the limit."""
    most = MOST_XML_BYTES if xml else MOST_BYTES
    if size > most:
        raise TooLarge(
            f"The file is too large: it {verb} {size / 1e6:,.0f} MB, and the limit is "
            f"{most / 1e6:,.0f} MB. {REMEDY}"
        )
