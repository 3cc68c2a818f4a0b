"""What `edgecw doctor` would advise, from a status."""

from __future__ import annotations

from edgecw.config.iq import IqSettings
from edgecw.doctor.status import findings
from edgecw.protocol.messages import Status


def advice(status: Status, settings: IqSettings) -> dict[str, object]:
    return {"type": "advice", "findings": [vars(finding) for finding in findings(status, settings) if finding.remedy]}
