import codecs

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tightspan as ts
from tightspan.instances.formats.formulas import escape, unescape
from tightspan.instances.formats.text import decode

TEXT = "job,duration\nFräsen,4\nSägen,6\n"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_in_any_form_needs_no_note(encoding, end):
    assert decode(TEXT.replace("\n", end).encode(encoding)) == (TEXT, [])


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1252", "Fräsen Sägen"),
        ("cp1252", "Größe Ø12 90°"),
        ("cp1252", "pièce façade l’été"),
        ("cp850", "Fräsen Sägen Prüfen"),
        ("mac_roman", "Fräsen Sägen Prüfen"),
        ("cp1250", "Cięcie Łączenie"),
        ("cp1250", "Řezání vrtání broušení"),
        ("cp1254", "Taşlama Dövme ağır"),
        ("cp1251", "Резка"),
        ("cp1251", "Резка Сварка Покраска"),
        ("cp932", "切断 溶接 フライス"),
        ("gb18030", "切割 焊接 装配"),
        ("cp949", "절단 용접 도장"),
    ],
)
def test_a_few_names_are_enough_to_tell_the_code_page_and_a_note_names_it(page, names):
    text = "job,duration\n" + "".join(f"{name},3\n" for name in names.split())
    decoded, (note,) = decode(text.encode(page))
    assert decoded == text and page in note


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (TEXT.encode() + "Prüfen,2\n".encode("cp1252"), "line 4 is not UTF-8"),
        (codecs.BOM_UTF8 + TEXT.encode("cp1252"), "line 2 is not UTF-8"),
        (TEXT.encode("utf-16")[:-1], "not UTF-16"),
        (b"job,duration\nA\0,3\n", "line 2 holds a zero byte"),
        (b"\x1f\x8b\x08", "compressed"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
    ],
)
def test_what_no_encoding_reads_rightly_is_refused(data, words):
    with pytest.raises(ts.InputError, match=words):
        decode(data)


@given(st.text("'=+-@ \t\r\na1", max_size=5) | st.text())
def test_the_escape_leaves_no_formula_and_is_reversible(text):
    assert not escape(text).lstrip(" ").startswith(tuple("=+-@\t\r"))
    assert unescape(escape(text)) == text
