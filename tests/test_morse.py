import pytest

from edgecw.morse import ALPHABET, PATTERNS, length_dits, split_signs

# Written from the code itself and not from the table: the letters as a walk down the tree, dits to the left.
TREE = ["ET", "IANM", "SURWDKGO", "HVFÜLÄPJBXCYZQÖ"]
OTHERS = {
    ".": "di dah di dah di dah",
    ",": "dah dah di di dah dah",
    ":": "dah dah dah di di di",
    "?": "di di dah dah di di",
    "'": "di dah dah dah dah di",
    "-": "dah di di di di dah",
    "/": "dah di di dah di",
    ")": "dah di dah dah di dah",
    '"': "di dah di di dah di",
    "@": "di dah dah di dah di",
    ";": "dah di dah di dah di",
    "!": "dah di dah di dah dah",
    "$": "di di di dah di di dah",
    "É": "di di dah di di",
    "Å": "di dah dah di dah",
    "Ñ": "dah dah di dah dah",
}


def test_letters():
    for depth, row in enumerate(TREE, 1):
        for place, letter in enumerate(row):
            assert PATTERNS[letter] == f"{place:0{depth}b}".replace("0", ".").replace("1", "-")


def test_digits():
    for n in range(1, 6):
        assert PATTERNS[str(n)] == "." * n + "-" * (5 - n)
        assert PATTERNS[str((n + 5) % 10)] == "-" * n + "." * (5 - n)


@pytest.mark.parametrize(("sign", "sound"), OTHERS.items())
def test_punctuation_and_national_letters(sign, sound):
    assert PATTERNS[sign] == sound.replace("di", ".").replace("dah", "-").replace(" ", "")


@pytest.mark.parametrize("sign", ["<AR>", "<AS>", "<BT>", "<KN>", "<SK>", "<KA>", "<SN>", "<HH>", "BK", "SOS"])
def test_a_prosign_is_its_letters_run_together(sign):
    assert PATTERNS[sign] == "".join(PATTERNS[letter] for letter in sign.strip("<>"))


def test_one_class_for_each_pattern():
    assert len(set(PATTERNS.values())) == len(PATTERNS) == len(ALPHABET) - 2


def test_paris_is_fifty_dits():
    assert sum(map(length_dits, "PARIS")) + 4 * 3 + 7 == 50


def test_written_words():
    assert split_signs("k=<sk>") == ["K", "<BT>", "<SK>"]
    with pytest.raises(ValueError, match="'%'"):
        split_signs("5%")
