"""Stand files, and the device profiles that they name."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from app.files.output import write_toml
from app.files.stand_settings import StandSettings
from app.files.text import read_toml
from app.wording import UserError, _
from drivers.profile import SHIPPED_PROFILES, Profile
from processing.messages import located
from processing.schema import validate


@dataclass(frozen=True)
class StandFile:
    settings: StandSettings
    # By device.
    profiles: dict[str, Profile]
    # The file and its profiles as written, for the copy that a run keeps.
    document: dict[str, Any]
    profile_documents: dict[str, dict[str, Any]]


def shipped_profiles() -> list[str]:
    return sorted(path.stem for path in SHIPPED_PROFILES.glob("*.toml"))


@cache
def shipped_profile_documents() -> dict[str, dict[str, Any]]:
    return {name: read_toml(SHIPPED_PROFILES / f"{name}.toml") for name in shipped_profiles()}


def read_stand(path: Path) -> StandFile:
    with located(in_file=str(path)):
        return stand_from_document(read_toml(path), path.parent)


def export_stand(file: StandFile, path: Path) -> None:
    """With its own profiles beside it, named after it."""
    document = deepcopy(file.document)
    for name, device in document["devices"].items():
        if device["profile"] not in shipped_profiles():
            beside = path.with_suffix(f".profile-{list(document['devices']).index(name) + 1}.toml")
            write_toml(beside, file.profile_documents[device["profile"]])
            device["profile"] = beside.name
    write_toml(path, document)


def stand_from_document(
    document: dict[str, Any], folder: Path = Path(), known: Mapping[str, Any] | None = None
) -> StandFile:
    """A profile is one of those `known`, a shipped one's name, or a file's path from `folder`."""
    settings = validate(StandSettings, document)
    documents, profiles = {}, {}
    for device, config in settings.devices.items():
        name, source = config.profile, config.profile
        if known and name in known:
            documents[name] = known[name]
        else:
            path = _profile_path(name, folder, f"devices.{device}.profile")
            documents[name], source = read_toml(path), str(path)
        with located(in_file=source):
            profiles[device] = validate(Profile, documents[name])
    settings.check_references(profiles)
    return StandFile(settings, profiles, document, documents)


def _profile_path(name: str, folder: Path, key: str) -> Path:
    if name in shipped_profiles():
        return SHIPPED_PROFILES / f"{name}.toml"
    if name.lower().endswith(".toml") and (folder / name).is_file():
        return folder / name
    raise UserError(
        _('there is no profile "{name}"; give a .toml file beside this one, or one of {names}'),
        name=name,
        names=", ".join(shipped_profiles()),
        in_key=key,
    )
