"""What `edgecw doctor` would advise, from a status."""

from __future__ import annotations

from edgecw.doctor import audio, outputs
from edgecw.protocol.messages import Status


def advice(status: Status) -> dict[str, object]:
    heard = status["input"]
    if heard["fault"]:
        findings = [audio.explain_card(heard["fault"])]
    else:
        findings = list(audio.judge(heard["name"], status["level_dbfs"], status["clipping"], status["stations"][:1]))
    findings += map(outputs.finding, status["outputs"])
    return {"type": "advice", "findings": [vars(finding) for finding in findings if finding.remedy]}
