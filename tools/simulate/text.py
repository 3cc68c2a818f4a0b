"""What simulated operators send."""

from __future__ import annotations

import itertools
import random
import string
from collections.abc import Callable, Iterator

from edgecw.alphabets import LETTERS, signs_of
from edgecw.morse import LATIN, split_signs

_JARGON = """
CQ CQ CQ DE DE DE DE K K K R R TU TU 5NN 5NN 599 579 559 449 RST UR UR ES ES ES NAME QTH OP TNX TKS FER FB OM YL HW?
BK <BK> <BK> 73 73 72 88 GM GE GA GN GD GL GB RIG ANT WX PWR TEST QSL QSO QRZ? QRL? QRM QRN QSB QRP QRS QSY QRT QRU
AGN AGN? PSE = = = = = = + <SK> <SK> <KN> <KN> <AS> <KA> <SN> <HH> <HH> EE E E HR HV HPE CUAGN CUL DR VY GUD
ABT RPT RPRT
CFM NR NR? SRI DX UP WID WL YRS TEMP WATTS YAGI VERT WIRE KEY BURO LOTW POTA SOTA SKCC CPY SIG SIGS NW BTU HI OK MNI ?
? VVV
""".split()
_ENGLISH = """
THE THE THE THE THE OF OF OF AND AND AND TO TO TO A A A IN IN IS IS IT I I YOU THAT WAS FOR FOR ON ON ARE WITH AS AT
BE THIS HAVE FROM OR ONE HAD BY BUT NOT WHAT ALL WERE WE WHEN YOUR CAN SAID THERE USE AN EACH WHICH SHE HE DO HOW
THEIR IF WILL OTHER ABOUT OUT MANY THEN THEM THESE SO SOME HER WOULD MAKE LIKE INTO TIME HAS LOOK TWO MORE WRITE GO
SEE NUMBER NO WAY COULD PEOPLE MY THAN FIRST WATER BEEN CALL WHO NOW FIND LONG DOWN DAY DID GET COME MADE MAY PART
OVER NEW SOUND TAKE ONLY LITTLE WORK KNOW PLACE YEAR LIVE ME BACK GIVE MOST VERY AFTER THING OUR JUST GOOD THINK GREAT
WHERE HELP THROUGH MUCH BEFORE LINE RIGHT TOO OLD ANY SAME TELL FOLLOW WANT SHOW ALSO AROUND THREE SMALL SET PUT END
WELL LARGE MUST BIG EVEN SUCH BECAUSE TURN HERE WHY ASK WENT READ NEED LAND DIFFERENT HOME MOVE TRY KIND HAND PICTURE
AGAIN CHANGE OFF PLAY AIR AWAY HOUSE POINT PAGE LETTER ANSWER FOUND STUDY STILL LEARN SHOULD WORLD HIGH EVERY NEAR
BETWEEN OWN BELOW COUNTRY LAST SCHOOL KEEP TREE NEVER START CITY EARTH LIGHT THOUGHT UNDER STORY LEFT FEW WHILE ALONG
MIGHT CLOSE SOMETHING NEXT HARD OPEN EXAMPLE BEGIN ALWAYS THOSE BOTH PAPER TOGETHER GOT OFTEN RUN IMPORTANT UNTIL SIDE
FEET NIGHT WALK WHITE SEA RADIO STATION RECEIVER FREQUENCY POWER METERS CIRCUIT VOLTAGE CURRENT MORNING EVENING
WEATHER SUNNY CLOUDY SNOW WINDY RETIRED LICENSED OPERATOR CONTACT CONDITIONS MESSAGE QUESTION EQUIPMENT AMPLIFIER
FILTER NOISE TOWER GARDEN WINTER SUMMER FAMILY FRIEND THANKS PLEASURE ENJOY SIZE ZERO QUITE EXTRA SIX JOB BOX PROJECT
INFORMATION NATIONAL SERVICE DON'T I'M IT'S JOHN BILL DAVE MIKE PETER IVAN KARL MARY SUE FRED STEVE PAUL ALEX LUIGI
JEAN NY CA TX OH MA PA WA
""".split()
_PREFIXES = """
K W N AA AB AC KA KB KC KD KE WA WB WD NA VE VA XE PY LU CE G M GM GW EI F ON PA PD DL DK DJ DF HB OE I IK IZ EA CT SM
LA OZ OH ES YL LY SP OK OM HA YO LZ YU S5 9A E7 SV UA RA RU R UR UT EW 4X JA JH JR HL BG VU YB VK ZL ZS 2E 3B 5B
""".split()
_LETTERS_AND_DIGITS = string.ascii_uppercase + string.digits
_EVERY_SIGN = list(LATIN)
_CYRILLIC, _KANA, _WABUN = list(LETTERS["cyrillic"]), list(LETTERS["wabun"]), signs_of("wabun")
_BEYOND_LATIN = [sign for sign in _WABUN if sign not in LATIN]

Word = list[str]


def call_sign(rng: random.Random) -> str:
    suffix = rng.choices(string.ascii_uppercase, k=rng.choice((1, 2, 2, 3, 3, 3)))
    return f"{rng.choice(_PREFIXES)}{rng.randrange(10)}{''.join(suffix)}"


def _contact_word(rng: random.Random) -> Word:
    kind = rng.random()
    if kind < 0.2:
        return split_signs(call_sign(rng) + (rng.choice(("/P", "/M", "/QRP", "/B", "/7")) if kind < 0.02 else ""))
    if kind < 0.27:
        return list(str(rng.randrange(10 ** rng.randint(1, 4))))
    return split_signs(rng.choice(_JARGON)) if kind < 0.75 else _english_word(rng)


def _english_word(rng: random.Random) -> Word:
    return list(rng.choice(_ENGLISH) + (rng.choice("..,,?") if rng.random() < 0.07 else ""))


def _unknown_word(rng: random.Random) -> Word:
    """On-air letter frequencies in no order, as in names and other languages."""
    return [rng.choice(_contact_word(rng)) for _ in range(1 + min(int(rng.gammavariate(2, 1.5)), 10))]


def _group(rng: random.Random) -> Word:
    return rng.choices(_LETTERS_AND_DIGITS, k=rng.randint(2, 8))


def _any_signs(rng: random.Random) -> Word:
    return rng.choices(_EVERY_SIGN, k=rng.randint(1, 6))


def _russian_word(rng: random.Random) -> Word:
    return rng.choices(_CYRILLIC, k=rng.randint(1, 8))


def _wabun_word(rng: random.Random) -> Word:
    """The patterns that Latin lacks come more often, since they are met nowhere else."""
    return [rng.choice(rng.choices((_KANA, _BEYOND_LATIN, _WABUN), (6, 3, 1))[0]) for _ in range(rng.randint(2, 10))]


# A style is its kinds of word with their weights. Even plain language holds words that the lists do not.
_STYLES: list[dict[Callable[[random.Random], Word], float]] = [
    {_contact_word: 0.8, _unknown_word: 0.19, _any_signs: 0.01},
    {_english_word: 0.55, _unknown_word: 0.35, _contact_word: 0.1},
    {_unknown_word: 1},
    {_group: 1},
    {_any_signs: 1},
    {_russian_word: 0.9, _contact_word: 0.1},
    {_wabun_word: 0.95, _contact_word: 0.05},
]


def words(rng: random.Random, latin_only: bool = True) -> Iterator[Word]:
    """An endless message in one style: a contact, plain language or random groups."""
    style = rng.choices(_STYLES, (0.33, 0.17, 0.25, 0.18, 0.06, *((0, 0) if latin_only else (0.025, 0.1))))[0]
    kinds, weights = list(style), list(style.values())
    if rng.random() < 0.05:  # a beacon, a test, or one call over and over
        yield from itertools.cycle(
            [rng.choice((_contact_word, _unknown_word))(rng) for _ in range(rng.choice((1, 1, 2)))]
        )
    while True:
        word = rng.choices(kinds, weights)[0](rng)
        yield word
        for _ in range(rng.choices((0, 1, 2), (93, 5, 2))[0]):
            yield word
