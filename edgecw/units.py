"""The rates, sizes and array types that every stage agrees on."""

from __future__ import annotations

from typing import Any, Final

from numpy.typing import NDArray

Array = NDArray[Any]
# With no scaling NumPy transforms float32 in double precision, which takes over twice as long.
FLOAT32_FFT: Final = "ortho"

RATE_HZ = 8000
WINDOW_SAMPLES = 65536
WINDOW_S = WINDOW_SAMPLES / RATE_HZ
BASEBAND_HZ = 500
BASEBAND_SAMPLES = WINDOW_SAMPLES * BASEBAND_HZ // RATE_HZ
FRAME_SAMPLES = 128  # a model names one sign for each frame
FRAME_S = FRAME_SAMPLES / RATE_HZ
WINDOW_FRAMES = WINDOW_SAMPLES // FRAME_SAMPLES

LOWEST_PITCH_HZ, HIGHEST_PITCH_HZ = 200.0, 3600.0
SNR_BANDWIDTH_HZ = 2500.0
