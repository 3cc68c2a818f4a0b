"""The words that stand around a call sign, by the part that they play. The lists are model-written.

Prosigns are one character each: = is <BT>, + is <AR>, ( is <KN>, * is <SK> and > is BK.
"""

from __future__ import annotations

import re

CALLING = frozenset("CQ QRZ QRZ?".split())
SPEAKING_OF = frozenset("UR YOUR MY HIS HER THE FER FOR CALLING CALLED".split())  # TNX FER ANSWERING MY CQ
# What a caller is taking part in, or whom it wants. Most make a call by themselves: TEST K1ABC, K1ABC FD.
EVENTS_THAT_CALL = frozenset("TEST POTA SOTA IOTA WWFF FD WFD CWT SST MST SS NA WW WPX WAE SKCC NAQCC UP".split())
EVENTS = EVENTS_THAT_CALL | {"QRP", "DX"}
CLOSING = frozenset("KN BK AR SK CL TU EE 73 ( + * >".split())
HANDING_OVER = CLOSING | {"K", "QRZ", "QRZ?", "?"}
INVITING = (CLOSING - {"TU", "73"}) | EVENTS_THAT_CALL | {"K"}  # after a call: the next call is an answer
GREETINGS = frozenset("UR RST GM GA GE GD GN TNX TKS TU FB".split())
# All that may stand in an over which only names its sender, as a beacon's or a pile-up's does.
FORMALITIES = HANDING_OVER | frozenset("DE PSE VVV V LOC QRA BEACON BCN QRP AGN CQ =".split())
REPORT = re.compile(r"[3-5E][1-9N][9N]")

# Minus the log of each word's share of what is sent around calls.
WORD_COST = {
    **dict.fromkeys(EVENTS | GREETINGS | FORMALITIES | set("R ES OM HW NR OP QTH NAME RIG ANT FER . ,".split()), 6.0),
    **dict.fromkeys("TEST TU 5NN 599 K PSE".split(), 3.5),
    **dict.fromkeys(("CQ", "DE"), 2.5),
}
