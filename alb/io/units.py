"""Units of time, and the words for them."""

from fractions import Fraction

from alb.core.errors import unknown_name

SECONDS = {
    "s": Fraction(1),
    "min": Fraction(60),
    "h": Fraction(3600),
    "ms": Fraction(1, 1000),
    "cmin": Fraction(3, 5),
    "TMU": Fraction(9, 250),
}
"""By symbol, which is what an instance keeps and a report prints."""

NAMES = {"s": "seconds", "min": "minutes", "h": "hours", "ms": "milliseconds", "cmin": "centiminutes", "TMU": "TMU"}

_SPELLINGS = {
    "s": "s sec secs second seconds sek sekunde sekunden seg segs segundos secondes secondi sn с сек 秒 초 giây detik",
    "min": "min mins minute minutes minuten minutos minuti minuty dk мин хв 分 分钟 分鐘 분 phút menit",
    "h": "h hr hrs hour hours stunden horas heures ч 小时",
    "ms": "ms msec milliseconds",
    "cmin": "cmin centiminutes",
    "TMU": "tmu",
}
SYMBOLS = {word: symbol for symbol, words in _SPELLINGS.items() for word in words.split()}
"""By each spelling, in lower case."""


def symbol_of(word: str) -> str:
    if word.lower() not in SYMBOLS:
        raise unknown_name("unit of time", word, SECONDS)
    return SYMBOLS[word.lower()]
