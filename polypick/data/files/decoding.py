"""The bytes of a table, and the encoding of their text."""

import codecs
import io
import os
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any, TypeAlias

from polypick import limits
from polypick.errors import InputError, LimitError

Source: TypeAlias = str | os.PathLike[str] | IO[bytes]

_BLOCK_BYTES = 1 << 22
_SAMPLE_BYTES = 1 << 16
_SPARE_LINES = 1_000  # titles and notes are not rows
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PACKED = (b"\x1f\x8b", b"BZh91AY", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd")
_LEGACY_ENCODINGS = ["cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "cp949", "big5"]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def read_bytes(source: Source) -> bytes:
    """Return the content of a path, of standard input (``"-"``) or of a stream."""
    try:
        if hasattr(source, "read"):
            return _read_within_limits(source.read)
        if source == "-":
            if sys.stdin is None or sys.stdin.isatty():
                raise InputError("nothing is piped to standard input; pipe a table or name a file")
            return _read_within_limits(getattr(sys.stdin, "buffer", sys.stdin).read)
        if not isinstance(source, str | os.PathLike):
            raise InputError(f"give a path or an open file, not {type(source).__name__}")
        path = Path(os.path.expanduser(source))  # noqa: PTH111 (Path's raises on "~$book.xlsx")
        if path.is_dir():
            raise InputError(f"{path} is a folder; name a file in it")
        limits.require_within(
            f"the size of {path} in bytes", path.stat().st_size, limits.TABLE_BYTES
        )
        with path.open("rb") as stream:
            return _read_within_limits(stream.read)
    except FileNotFoundError as error:
        raise InputError(f"there is no file {source}") from error
    except OSError as error:
        raise InputError(f"cannot read {source}: {error.strerror or error}") from error
    except UnicodeError as error:
        raise InputError("the stream cannot decode its text; open it in binary mode") from error


def _read_within_limits(read: Callable[[int], Any]) -> bytes:
    content = io.BytesIO()
    lines = 0
    while block := read(_BLOCK_BYTES):
        block = block.encode() if isinstance(block, str) else block
        content.write(block)
        lines += block.count(b"\n") or block.count(b"\r")
        if content.tell() > limits.TABLE_BYTES:
            raise LimitError(f"the table is past the limit of {limits.TABLE_BYTES:,} bytes")
        if lines > limits.TABLE_ROWS + _SPARE_LINES:
            raise LimitError(f"the table is past the limit of {limits.TABLE_ROWS:,} rows")
    return content.getvalue()


def find_encoding(content: bytes) -> str:
    """Return the encoding of a text file, or refuse a file that is not text.

    >>> find_encoding("année;débit".encode("cp1252"))
    'cp1252'
    """
    if content.startswith(_PACKED):
        raise InputError("the file is compressed; unpack it first, or pipe it to standard input")
    sample = content[:_SAMPLE_BYTES]
    encoding = _wide_encoding(sample) or _narrow_encoding(content)
    text = sample.decode(encoding, "replace")
    if sample.startswith(b"%PDF") or len(_CONTROL.findall(text)) > len(text) / 50:
        raise InputError("the file is neither text nor a spreadsheet; save it as CSV or xlsx")
    if re.match(r'\s*(<[!?a-z][^,;\t\n]*[ >]|\{\s*"|\[\s*[\[{])', text):
        raise InputError("the file looks like HTML, XML or JSON; save it as CSV or xlsx")
    return encoding


def _wide_encoding(sample: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if sample.startswith(mark):
            return encoding
    # A table is mostly digits, so in UTF-16 every other byte is zero.
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _narrow_encoding(content: bytes) -> str:
    try:
        content.isascii() or content.decode()
        return "utf-8-sig"
    except UnicodeDecodeError as error:
        start = content.rfind(b"\n", 0, error.start) + 1
    lines = content[start : start + _SAMPLE_BYTES].splitlines()
    sample = b"\n".join(line for line in lines if not line.isascii())
    # Detection is unreliable on the few letters in a header. Scattered accents are Western.
    if not re.search(rb"[\x80-\xff]{3}", sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=["cp1252", *_LEGACY_ENCODINGS]).best()
    return best.encoding if best else "cp1252"
