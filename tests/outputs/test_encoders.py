"""Serial encoders, read back by models of the devices."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from edgecw.morse import ALPHABET
from edgecw.outputs.serial.lcd import Lcd
from edgecw.outputs.serial.teleprinter import Teleprinter
from edgecw.outputs.serial.terminal import Terminal

KEYS = "1E3 3A- 6I8 7U7 10R4 12N, 14C: 15K( 16T5 18L) 19W2 21Y6 22P0 23Q1 24O9 25B? 28M. 29X/"
DIFFERING = {"ita2": "5S' 9D☎ 11J♪ 13F☐ 17Z+ 20H☐ 26G☐ 30V=", "us-tty": "5S♪ 9D$ 11J' 13F! 17Z\" 20H☐ 26G& 30V;"}
pieces = st.lists(st.sampled_from([*ALPHABET, " ", " ", "=", "+", "#"]) | st.text(max_size=3), max_size=150)
plain_words = st.lists(st.text("ABCXYZ0123/?", min_size=1, max_size=9), min_size=1, max_size=40)


def printed(codes, table="ita2", unshift_on_space=False):
    keys = {int(key[:-2]): key[-2:] for key in f"{KEYS} {DIFFERING[table]}".split()}
    paper, figures = "", True
    for code in codes:
        if code in (27, 31):
            figures = code == 27
        elif code in (2, 4, 8):
            paper += {2: "\n", 4: " ", 8: ""}[code]
            figures &= not (code == 4 and unshift_on_space)
        else:
            paper += keys[code][figures]
    return paper


def on_screen(sent, kind, columns, rows):
    """Fails on any command but clear, autoscroll off and position."""
    start = b"\x7c\x2d" if kind == "serlcd" else b"\xfe\x52\xfe\x58"
    assert sent.startswith(start)
    screen = [" " * columns] * rows
    for update in sent[len(start) :].split(b"\xfe")[1:]:
        if kind == "serlcd":
            row, text = [0x80, 0xC0, 0x94, 0xD4].index(update[0]), update[1:]
        else:
            assert update[:2] == b"\x47\x01"
            row, text = update[2] - 1, update[3:]
        assert len(text) == columns and all(32 <= byte < 124 or byte == 125 for byte in text)
        screen[row] = text.decode()
    return [row.rstrip() for row in screen]


def encoded(encoder, parts):
    return encoder.begin() + b"".join(map(encoder.encode, parts))


def test_teleprinter_codes_and_shifts():
    assert list(encoded(Teleprinter("ita2", 69), "RY 5 9A\n")) == [
        8,
        8,
        2,
        31,
        10,
        21,
        4,
        27,
        16,
        4,
        27,
        24,
        31,
        3,
        8,
        8,
        2,
        31,
    ]


@pytest.mark.parametrize(("table", "paper"), [("ita2", "(SK) = + AE N (AT)"), ("us-tty", "(SK) (BT) (AR) AE N (AT)")])
def test_teleprinter_spelling(table, paper):
    assert printed(encoded(Teleprinter(table, 69), ["<SK> = + Ä Ñ @"]), table) == "\n" + paper


@given(plain_words, st.sampled_from(list(DIFFERING)), st.booleans())
def test_any_teleprinter_prints_the_words_whole(words, table, unshift):
    assert printed(encoded(Teleprinter(table, 69), " ".join(words)), table, unshift).split() == words


@given(pieces, st.sampled_from(list(DIFFERING)), st.booleans())
def test_no_text_rings_asks_who_are_you_stops_the_motor_or_overruns(parts, table, unshift):
    paper = printed(encoded(Teleprinter(table, 69), parts), table, unshift)
    assert not set(paper) & set("☎♪☐")
    assert max(map(len, paper.split("\n"))) <= 69


@given(pieces, st.integers(8, 80))
def test_a_terminal_gets_only_printable_lines_that_fit(parts, columns):
    for line in encoded(Terminal(columns), parts).decode("ascii").split("\r\n"):
        assert line.isprintable() and len(line) <= columns


@given(plain_words)
def test_a_terminal_wraps_between_words(words):
    assert encoded(Terminal(40), " ".join(words)).decode().split() == words


@pytest.mark.parametrize("kind", ["serlcd", "matrix-orbital"])
def test_an_lcd_wraps_words_and_scrolls(kind):
    text = "CQ CQ DE N0CALL N0CALL MÜLLER <KN> PSE"
    assert on_screen(encoded(Lcd(kind, 16, 2), text), kind, 16, 2) == ["N0CALL MUELLER", "<KN> PSE"]
    assert on_screen(encoded(Lcd(kind, 20, 4), text), kind, 20, 4) == [
        "",
        "CQ CQ DE N0CALL",
        "N0CALL MUELLER <KN>",
        "PSE",
    ]


@given(pieces, st.sampled_from(["serlcd", "matrix-orbital"]), st.sampled_from([(16, 2), (20, 4)]))
def test_no_text_is_an_lcd_command(parts, kind, size):
    assert on_screen(encoded(Lcd(kind, *size), [*parts, "|\n", "END"]), kind, *size)[-1] == "END"


@pytest.mark.parametrize(
    ("copy", "latin"),
    [
        ("ЗДРАВСТВУЙТЕ ЖДУ ЩЕЛЬ ЮГ ЭХО ЯЩИК", "ZDRAVSTVUYTE ZHDU SHCHEL' YUG EKHO YASHCHIK"),
        ("БЫЛ ЦЕХ ЧАШ ФМНП", "BYL TSEKH CHASH FMNP"),
        ("アリガトウ、 パワー ヲ ヰヱン」 \uff08FT\uff09", "ARIGATOU, PAWA- WO WIWEN. (FT)"),
    ],
)
def test_other_alphabets_are_transliterated(copy, latin):
    assert encoded(Terminal(79), copy).decode().strip() == latin
    assert " ".join(on_screen(encoded(Lcd("serlcd", 20, 4), copy), "serlcd", 20, 4)).strip() == latin
    for table in DIFFERING:
        assert printed(encoded(Teleprinter(table, 69), copy), table).strip() == latin


@pytest.mark.parametrize("table", DIFFERING)
def test_every_russian_letter_and_kana_has_a_spelling(table):
    signs = [*map(chr, range(0x410, 0x430)), *map(chr, range(0x30A1, 0x30FB)), *"ー、」゛゜\uff08\uff09"]
    assert "?" not in printed(encoded(Teleprinter(table, 69), signs), table)
