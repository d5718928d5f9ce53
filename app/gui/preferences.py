"""One user's choices on one PC. Losing them costs nothing, so a bad file is ignored."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

from platformdirs import user_config_path

from app.files.output import replacing
from app.wording import LANGUAGES
from app.wording.quantities import choose_units
from processing.messages import PumpbenchError
from processing.units import Kind, find_unit

PRESSURE_UNITS = ("MPa", "kgf/cm2", "bar", "psi")
FLOW_UNITS = ("m3/day", "bbl/day", "m3/h")


def _file() -> Path:
    return user_config_path("pumpbench", appauthor=False) / "preferences.json"


@dataclass
class Preferences:
    language: str = ""
    pressure_unit: str = PRESSURE_UNITS[0]
    flow_unit: str = FLOW_UNITS[0]
    folder: str = ""
    # What was last typed or chosen, by field.
    last: dict[str, str] = field(default_factory=dict)

    @classmethod
    def load(cls) -> "Preferences":
        loaded = cls()
        with suppress(OSError, ValueError, AttributeError):
            for name, value in json.loads(_file().read_text(encoding="utf-8")).items():
                if type(value) is type(getattr(loaded, name, None)):
                    setattr(loaded, name, value)
        loaded.language = loaded.language if loaded.language in LANGUAGES else ""
        return loaded

    def save(self) -> None:
        with suppress(OSError, PumpbenchError):
            _file().parent.mkdir(parents=True, exist_ok=True)
            with replacing(_file()) as draft:
                draft.write_text(json.dumps(asdict(self), indent=2), encoding="utf-8")

    def apply_units(self) -> None:
        found = find_unit(self.pressure_unit, Kind.PRESSURE), find_unit(self.flow_unit, Kind.FLOW)
        choose_units(*filter(None, found))
