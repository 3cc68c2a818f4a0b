"""Words that are known by their form: calls, numbers, locators and punctuation."""

from __future__ import annotations

from collections import defaultdict
from string import ascii_uppercase, digits

from edgecw.stations.words.lexicon import SHORT

_FIGURES_AND_LETTERS = {**dict.fromkeys(digits, ("9", 1 / 10)), **dict.fromkeys(ascii_uppercase, ("A", 1 / 26))}


class Shapes:
    """A kind of word. `slots` gives a sign's place in a form and its chance there; other signs stand for themselves."""

    def __init__(self, forms: dict[str, float], slots: dict[str, tuple[str, float]]) -> None:
        total, self._slots = sum(forms.values()), slots
        self._whole = {form: weight / total for form, weight in forms.items()}
        self._begun: dict[str, float] = defaultdict(float)
        for form, chance in self._whole.items():
            for length in range(1, len(form) + 1):
                self._begun[form[:length]] += chance

    def chances(self, text: str) -> tuple[float, float]:
        """That such a word begins with `text`, and that it is `text`."""
        form, chance = "", 1.0
        for sign in text:
            slot, share = self._slots.get(sign, (sign, 1.0))
            form, chance = form + slot, chance * share
            if form not in self._begun:
                return 0.0, 0.0
        return chance * self._begun[form], chance * self._whole.get(form, 0.0)


def _weights(text: str) -> dict[str, float]:
    words = text.split()
    return {SHORT.get(name, name): float(weight) for name, weight in zip(words[::2], words[1::2], strict=True)}


def _calls(prefixes: str, homes: str) -> Shapes:
    suffixes = _weights("A 9  AA 38  AAA 52  AAAA 0.7  AAAAA 0.1")
    forms = {
        home.format(prefix + suffix): a * b * c
        for prefix, a in _weights(prefixes).items()
        for suffix, b in suffixes.items()
        for home, c in _weights(homes).items()
    }
    return Shapes(forms, _FIGURES_AND_LETTERS)


class Calls:
    """Any form of call, though most have one of the prefixes that are heard every day."""

    _AFTER = "{} 93  {}/A 3.5  {}/9 1  {}/AA 0.3  {}/AAA 0.8"
    _EVERYDAY = 0.7

    def __init__(self, prefixes: dict[str, str]) -> None:
        self._any = _calls(
            "A9 15  AA9 68  9A9 6  A99 7  AA99 3  AA999 0.6  AA9999 0.3  9AA9 0.1",
            self._AFTER + " A/{} 1  AA/{} 1.5  AA9/{} 1.2  AA/{}/A 0.6",
        )
        self._rest = _calls("9 1", self._AFTER)
        weights = {prefix: float(weight) for weight, some in prefixes.items() for prefix in some.split()}
        self._prefixes = Shapes(weights, {})

    def chances(self, text: str) -> tuple[float, float]:
        begun, whole = self._prefixes.chances(text)[0], 0.0
        for length in range(1, min(len(text), 3)):
            if prefix := self._prefixes.chances(text[:length])[1]:
                rest = self._rest.chances(text[length:])
                begun, whole = begun + prefix * rest[0], whole + prefix * rest[1]
        other = self._any.chances(text)
        usual, unusual = self._EVERYDAY, 1 - self._EVERYDAY
        return usual * begun + unusual * other[0], usual * whole + unusual * other[1]


CALLS = Calls(
    {
        "20": "K W N",
        "8": "DL G F JA",
        "4": "I IK OK SP UA VE EA PA SM ON HA HB OH R M WA WB KB AA DK DJ",
        "2": "DF IZ OM OE OZ LA LZ YO YU S5 9A UR UT RA RU RW LY JH JR VA VK PY KA KC KD KE AB AC WD GM",
        "1": "DM DG DH DO GW GI EI CT SV YL ES EW EU E7 4X US UX UY RN RV RX RZ UN SQ IU IT PD JE JF JG JI JK JL JO"
        " BG BA HL YB VU ZL ZS LU CE XE KF KG KI KJ KK KM KN KO AD AE AF AG AI NA 2E",
    }
)
NUMBERS = Shapes(
    _weights(
        """9 14  99 32  999 20  9999 9  99999 2  999999 0.5  9A 2  99A 6  999A 2  9999A 1  99999A 0.5
        9AA 1  99AA 2  999AA 0.5  9.9 0.7  99.9 0.5  9.999 0.3  99.999 0.3  99:99 0.2  AA99 5  AA99AA 4"""
    ),
    _FIGURES_AND_LETTERS,
)
CUT_NUMBERS = Shapes(
    _weights("99 2  999 7  9999 1"),
    {
        sign: ("9", share)
        for sign, share in (dict.fromkeys(digits, 0.06) | _weights("T 0.22  N 0.08  A 0.05  O 0.03  E 0.02")).items()
    },
)
MARKS = Shapes(
    _weights(
        """. 25  , 20  ? 14  <BT> 28  <AR> 3  <KN> 3  <SK> 2  <AS> 0.7  <HH> 0.7  <KA> 0.3  <SN> 0.3
        / 1  - 1  ! 0.4  : 0.3  ; 0.1  ' 0.1  " 0.1  ) 0.1  @ 0.1  $ 0.05"""
    ),
    {},
)
# The chance that a mark is sent with no space before it, and with none after it.
CLOSE_BEFORE = _weights(""". 0.7  , 0.7  ? 0.7  ! 0.7  : 0.7  ; 0.7  ) 0.7  / 0.97  - 0.5  ' 0.8  " 0.4  @ 0.5""")
CLOSE_AFTER = _weights(""". 0.05  , 0.05  : 0.2  / 0.97  - 0.5  ' 0.8  " 0.4  @ 0.5  $ 0.7""")
# About how often each sign is sent, whatever the language.
USUAL = _weights(
    """E .1  T .07  A .065  N .06  O .055  I .055  S .055  R .055  H .032  L .032  D .032  C .028  U .03  M .026  W .022
    F .019  G .019  Y .017  P .018  B .016  K .019  V .012  Q .013  X .007  J .005  Z .005  5 .012  9 .011  1 .01
    0 .007  2 .007  3 .008  4 .006  6 .005  7 .008  8 .005  <BT> .01  . .007  , .006  ? .005  / .002"""
)
RARE = 0.0005  # each of the others
