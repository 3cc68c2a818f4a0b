"""The test signals, which the host makes and the guest plays."""

CARD_RATE_HZ = 48_000
# Each is played only once, so no check can pass on an earlier one's copy.
CALLS = [f"K{digit}{letters}" for digit in "12345678" for letters in ("RM", "DW")]

IQ_RATE_HZ, IQ_OFFSET_HZ, IQ_CALL = 240_000, 4000, "G4XYZ"
