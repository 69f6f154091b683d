"""Bytes to text."""

import codecs
import re
from functools import partial

import chardet

from alb.core.errors import InputError
from alb.io.held import MOST_BYTES

# What spreadsheets and editors save. A table has few words to go by, and rarer encodings would only win by chance.
_ENCODINGS = [
    *("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"),
    *("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp874"),
    *("cp932", "gb18030", "cp949", "cp950", "mac_roman", "cp850", "cp866"),
]
_FENCE = re.compile(r"^```\w*$", re.MULTILINE)  # around text that was copied from a chat
_detect = partial(chardet.detect, max_bytes=MOST_BYTES, compat_names=False, include_encodings=_ENCODINGS)


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text with plain line ends, and its encoding in words that say so if it is a guess."""
    if data.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = None  # the key is for the files of a case that do not state their own
    name = encoding or _detect(data.removesuffix(b"\x1a"))["encoding"]  # old programs end a file with Ctrl+Z
    if name is None:
        raise InputError("this is neither text nor a workbook (.xlsx, .xls or .ods). If it is text, set encoding=")
    try:
        text = data.decode(name)
    except LookupError:
        raise InputError(f"encoding={name}: no such encoding; try cp1252, cp1250, cp1251 or shift_jis") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"line {line} is not {name.upper()} text. Save the file as UTF-8, or set encoding=") from None
    words = "UTF-8" if name in ("ascii", "utf-8-sig") else name.upper()
    if not encoding and not words.startswith("UTF"):
        words = f"not UTF-8, so taken as {name} (if names look wrong, set encoding=)"
    text = text.removeprefix("\ufeff").rstrip("\x1a\0").replace("\0", "")  # fixed-width exports pad with NUL
    return _FENCE.sub("", re.sub(r"\r+\n|[\r\x85\u2028]", "\n", text)), words
