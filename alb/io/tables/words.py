"""Words that stand in cells, in the languages of manufacturing countries."""

import re
import unicodedata


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


def folded(text: str) -> list[str]:
    """The words, without case or accents."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z0-9])", " ", text).replace("#", " no ")
    if not spaced.isascii():
        bare = (sign for sign in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(sign))
        spaced = unicodedata.normalize("NFC", "".join(bare))
    return re.findall(r"[^\W_]+", spaced.casefold())


_NONE = word_set(
    "0 / . none nil null nan n/a na n.a. no ø ∅ keine kein keiner aucun aucune néant ninguna ninguno nenhum nenhuma "
    "nessuno nessuna geen ingen inga brak žádný žádná žádné žiadny žiadna nincs niciuna niciunul yok нет немає "
    "无 無 没有 沒有 なし 無し 없음 ไม่มี không tiada"
) | {"", "không có", "tidak ada", "कोई नहीं", "لا يوجد"}

AND = word_set("and und et y e i en ve och og ja és și şi si и та і й dan và และ और و 및")
"""Between two ids. Czech "a" is not among them, because in Spanish "2 a 5" is a range."""

NOT_NONE = re.compile(r"\W*|tb[adc]|unknown|same|ditto|.*\b(all|previous|above|prior|any)\b.*", re.IGNORECASE)
"""What may stand in place of a list and yet does not say that there is nothing to list."""

_TICKS = word_set("1 1.0 1,0 1.00 x × ✓ ✔ √ ● • * y yes true")
_NO_TICKS = word_set("0.0 0,0 0.00 -1 false n ·")

_TOTAL = (
    r"totals?|totale|totaal|totalt|sum|summe|summa|gesamt|suma|somme|soma|toplam|razem|celkem|osszesen|jumlah|tong"
    r"|итого|всего|合计|合計|总计|總計|小计|小計|합계|소계|รวม|σ"
)
_TOTAL_ALONE = re.compile(
    rf"((grand|sub|line|zwischen|sous|station \w+) ?)?({_TOTAL})"
    r"( (time|times|work|content|sam|smv|tasks?|of|all|s|sec|min|general|station|\d+))*"
)
_TOTAL_WITHIN = re.compile(rf"(^| )(sub)?({_TOTAL})( |$)")

_FIGURES = word_set(
    "takt tact taktzeit cycle demand efficiency average avg mean max maximum min minimum stations workstations output "
    "shift shifts hours hour day days daily week weekly month monthly year target available production capacity "
    "volume throughput operators workers manpower headcount units pieces pcs rate break breaks idle utilisation "
    "utilization allowance allowances pitch oee uptime delay bottleneck nachfrage schicht stuckzahl demanda turno "
    "produccion producao eficiencia cadence 节拍 产量 タクト"
)
_FIGURE_FILLER = word_set(
    "time times zeit per of no number a the line length required planned desired theoretical net working work content "
    "customer balance s sec seconds minutes h hr in total"
)


def is_none(cell: str) -> bool:
    return cell.lower().strip("-–—−―－_()[]（） ") in _NONE


def is_ticked(cell: str) -> bool:
    return cell.lower() in _TICKS


def is_mark(cell: str) -> bool:
    """Whether it can stand in a matrix. -1 mirrors a 1 on the other side of the diagonal."""
    return is_none(cell) or is_ticked(cell) or cell.lower() in _NO_TICKS


def is_total(label: str) -> bool:
    return label == "∑" or (len(label) < 60 and bool(_TOTAL_ALONE.fullmatch(" ".join(folded(label)))))


def mentions_total(label: str) -> bool:
    return label == "∑" or (len(label) < 60 and bool(_TOTAL_WITHIN.search(" ".join(folded(label)))))


def figure_share(label: str) -> float:
    """How much of a row's label speaks of the whole line, as 'Daily output' does, and not of a piece of work."""
    words = [word for word in folded(label[:100]) if not word.isdecimal()]
    if not _FIGURES.intersection(words):
        return 0
    return sum(word in _FIGURES or word in _FIGURE_FILLER for word in words) / len(words)
