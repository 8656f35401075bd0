"""Which legacy code page some bytes are most likely in. Only the spelling of names depends on it."""

import re
from collections import Counter

_WESTERN = ("äöüß", "àâçéèêëîïôùûüœ", "áéíóúñü", "áàâãçéêíóôõú", "àèéìíòóùúç", "åäöæøé", "áðéíóúýþæö")
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýžäľĺôŕ", "áéíóöőúüű", "čćđšž", "ăâîşţ")
_ALPHABETS = {"cp1252": _WESTERN, "cp1250": _CENTRAL, "cp1254": ("çğıİöşü",), "cp850": _WESTERN, "mac_roman": _WESTERN}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"]
_SIGNS = re.compile(r"[’–—×\xa0]|(?<![a-z])[€£§°µ²³½Ø„“”‘«»…•·±®™]|[€£§°²³½„“”‘«»…•·±®™](?![a-z])")


def likely_code_page(data: bytes) -> str:
    words = b" ".join(word for word in dict.fromkeys(re.findall(rb"[@-\xff]+", data[:1_000_000])) if not word.isascii())
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{4,}", words)))
    if 2 * in_runs > len(re.findall(rb"[\x80-\xff]", words)):
        from charset_normalizer import from_bytes

        if best := from_bytes(words, cp_isolation=_OTHER_SCRIPTS).best():
            return best.encoding
    # Among the Latin pages charset-normalizer needs prose: it takes a few German names for Polish.
    return min(_ALPHABETS, key=lambda page: _strange_letters(words.decode(page, "replace"), _ALPHABETS[page]))


def _strange_letters(text: str, alphabets: tuple[str, ...]) -> int:
    """How many characters lie outside the alphabet that suits the text best."""
    counts = Counter(letter for letter in _SIGNS.sub("", text) if not letter.isascii())
    return min(
        sum(count for letter, count in counts.items() if letter not in alphabet and letter.lower() not in alphabet)
        for alphabet in alphabets
    )
