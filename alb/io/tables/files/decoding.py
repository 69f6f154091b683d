"""Bytes to text."""

import codecs
import re

from alb.core.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# In the order of preference, where the bytes suit several equally.
_LATIN = ["cp1252", "cp1250", "cp1254", "mac_roman", "cp850"]
_OTHER = ["cp1251", "cp932", "gb18030", "cp949", "cp950", "cp1253", "cp1255", "cp1256", "cp874"]
_SAMPLE = 20_000


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, and its encoding in words that say so if it is a guess."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    known = marked or encoding or _wide(data[:_SAMPLE])
    try:
        text, words = data.decode(known or "utf-8"), (known or "utf-8").upper()
    except LookupError:
        raise InputError(f"encoding={encoding}: no such encoding; try cp1252, cp1250, cp1251 or shift_jis") from None
    except UnicodeError as error:
        start = getattr(error, "start", 0)
        if known or _mostly_utf8(data) or not (guess := _code_page(data)):
            line = data.count(b"\n", 0, start) + 1
            raise InputError(
                f"line {line} is not {(known or 'utf-8').upper()} text. Save the file as UTF-8 or .xlsx, "
                "or name its encoding, as in encoding=cp1252"
            ) from None
        text, words = data.decode(guess), f"not UTF-8, so taken as {guess} (if names look wrong, set encoding=)"
    text = text.removeprefix("\ufeff").rstrip("\x1a\0")
    if "\0" in text and re.search("[\x01-\x08\x0e-\x19]", text):
        raise InputError("this is neither text nor a workbook (.xlsx, .xls or .ods)")
    return text.replace("\0", ""), words  # fixed-width exports pad with it


def _wide(start: bytes) -> str | None:
    """UTF-16 with no byte-order mark shows in the zero byte of every digit and separator."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) < len(start) / 8 or min(even, odd) > max(even, odd) / 4:
        return None
    return "utf-16-le" if odd >= even else "utf-16-be"


def _mostly_utf8(data: bytes) -> bool:
    """Then a few bytes are damaged, and any code page would garble all the rest."""
    text = data[: 50 * _SAMPLE].decode("utf-8", "replace")
    return len(re.findall("[^\x00-\x7f\ufffd]", text)) > 2 * text.count("\ufffd")


def _code_page(data: bytes) -> str | None:
    from charset_normalizer import from_bytes

    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())
    sample = sample[: sample.find(b"\n", _SAMPLE) % (len(sample) + 1)]
    # Accents stand alone among ASCII letters; other scripts come in runs. Detection needs this hint on short files.
    runs = re.findall(rb"[\x80-\xff]+", sample)
    accents = sum(map(len, runs)) < 1.5 * len(runs)
    pages = [page for page in (_LATIN if accents else _OTHER + _LATIN) if _decodes(data, page)]
    if accents:
        return min(pages, key=lambda page: _oddities(sample.decode(page)), default=None)
    best = from_bytes(sample, cp_isolation=pages).best() if pages else None
    return best.encoding if best and _decodes(data, best.encoding) else next(iter(pages), None)


def _decodes(data: bytes, page: str) -> bool:
    try:
        data.decode(page)
    except UnicodeDecodeError:
        return False
    return True


def _oddities(text: str) -> int:
    """Signs in the middle of a word, capitals after a small letter, and letters that few languages use."""
    found = re.findall(r"(?<=([A-Za-z]))([^\x00-\x7f’–—°²])(?=([A-Za-z]?))", text)
    odd = sum(
        sign.isupper() and (before.islower() or after.islower()) if sign.isalpha() else bool(after)
        for before, sign, after in found
    )
    return odd + len(re.findall("[ðþýÐÞÝƒ³¹]", text))
