"""What to tell the hand on the valve."""

from app.bench.console import Guidance
from app.wording import _
from app.wording.quantities import FLOW


def guidance_text(guidance: Guidance) -> str:
    error = guidance.target - guidance.flow
    if abs(error) <= guidance.tolerance:
        action = _("■ Hold")
    else:
        action = _("▲ Open the valve") if error > 0 else _("▼ Close the valve")
    return _("{action}: {flow} now, {target} wanted").format(
        action=action, flow=FLOW.text(guidance.flow), target=FLOW.text(guidance.target)
    )
