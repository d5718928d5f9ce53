"""Describing a stand step by step, choosing from what there is at each step."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from copy import deepcopy
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QWidget
from serial.tools.list_ports import comports

from app.files.stand_problems import stand_problems
from app.files.stands import shipped_profile_documents
from app.gui.pages.stands import stand_fields
from app.gui.pages.stands.device_titles import device_title
from app.gui.pages.stands.entries_editor import EntriesEditor
from app.gui.pages.stands.plain_words import field_key, plain_words
from app.gui.pages.stands.profile_editor import ProfileEditor
from app.gui.pages.stands.stand_fields import is_host, same
from app.gui.widgets.basics import button, column, group, holder, label, row, scrolling
from app.gui.widgets.editors import FormEditor
from app.gui.widgets.fields import Document, look_up
from app.wording import _, term
from app.wording.quantities import unit_text
from drivers.config import KIND_OF, Role
from drivers.profile import Profile
from processing.messages import PumpbenchError
from processing.schema import validate
from processing.units import symbols

_STEPS = 5
_OUTPUTS = ("valve", "booster.switch", "booster.speed", "coupling")
_SERIAL_ONLY = ("serial_port", "usb_serial", "baud", "parity", "stop_bits")


class SetupEditor(QTabWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._document: Document = {}
        self._ports: list[Any] = []
        general, actuators = stand_fields.general_forms(), stand_fields.actuator_forms()
        described = general | actuators
        self._titles = {field.key: field.title for own in described.values() for field in own}
        self._titles["valve"] = term("role-valve_position")
        self.forms = {title: FormEditor(fields) for title, fields in described.items()}
        self._form_of = {key: form for form in self.forms.values() for key in form.inputs}
        self.inputs = {key: form.inputs[key] for key, form in self._form_of.items()}
        self.profiles = ProfileEditor()
        self.tables = {
            "buses": EntriesEditor(
                stand_fields.line_fields(), _("Line"), {"protocol": "modbus-rtu"}
            ),
            "devices": EntriesEditor(stand_fields.device_fields(), _("Device")),
            "channels": EntriesEditor(
                stand_fields.channel_fields(),
                _("Channel"),
                describe=lambda entry: term(f"role-{entry['role']}") if "role" in entry else "",
            ),
            "profiles": self.profiles,
        }
        # Each step's title, and how the keys of its problems begin.
        self._steps: list[tuple[str, tuple[str, ...]]] = []
        self._add_steps(list(general), list(actuators))
        self.find_ports = button(_("Look for ports again"), self._find_ports)
        self.tables["buses"].extras.addLayout(row(self.find_ports, None))
        for name, table in self.tables.items():
            table.changed.connect(self._edited)
            table.turned.connect(self._offer)
            table.renamed.connect(lambda old, new, name=name: self._follow_name(name, old, new))
        for form in self.forms.values():
            form.changed.connect(self._edited)
        self._find_ports()

    def _add_steps(self, general: list[str], actuators: list[str]) -> None:
        def boxes(titles: list[str]) -> QWidget:
            own = [group(title, column(self.forms[title], None)) for title in titles]
            return scrolling(column(row(*own[:2]), row(*own[2:]), None))

        def step(title: str, about: str, content: QWidget, *keys: str) -> None:
            number = len(self._steps) + 1
            # The profiles are no step, so the last one leads past them to the check.
            onward = button(
                _("Next step"), lambda: self.setCurrentIndex(number + (number == _STEPS))
            )
            self._steps.append((f"{number}. {title}", keys))
            top = row((label(about, wrap=True), 1), onward)
            self.addTab(holder(column(top, (content, 1)), 6), self._steps[-1][0])

        tables = self.tables
        about = _("Add each RS-485 line or network address that the stand's devices are on.")
        step(_("Buses"), about, tables["buses"], "buses")
        about = _("Add each module, decoder and drive. If a model is not listed, make its profile.")
        step(_("Devices"), about, tables["devices"], "devices")
        about = _("Add a channel for each instrument, and compare its live value with the dial.")
        step(_("Channels"), about, tables["channels"], "channels")
        about = _("Say what moves the stand. Write each quantity with its unit, such as 3600 rpm.")
        keys = ("drive", "motor", "valve", "booster", "coupling")
        step(_("Actuators"), about, boxes(actuators), *keys)
        about = _("Name the stand and set its limits. Write each with its unit, such as 20 MPa.")
        keys_left = {key.split(".")[0] for title in general for key in self.forms[title].inputs}
        step(_("General"), about, boxes(general), *keys_left)
        self._steps.append((_("Profiles"), ("profiles",)))
        self.addTab(holder(column(self.profiles), 6), _("Profiles"))

    def load(self, document: Document, own_profiles: Iterable[str]) -> None:
        """`own_profiles` may be a mapping that gives each one's document too."""
        self._document = document
        documents = own_profiles if isinstance(own_profiles, Mapping) else {}
        shipped = shipped_profile_documents()
        own = {name: profile for name, profile in documents.items() if name not in shipped}
        for key, table in self.tables.items():
            table.load(own if key == "profiles" else document.get(key, {}))
        for form in self.forms.values():
            form.load(document)
        self._offer_actuators(document)

    def document(self) -> Document:
        document = deepcopy(self._document)
        for form in self.forms.values():
            form.store(document, leniently=True)
        named = {key: deepcopy(t.entries) for key, t in self.tables.items() if key != "profiles"}
        return document | named

    def own_profiles(self) -> Document:
        return {self.profiles.key_of(n): deepcopy(own) for n, own in self.profiles.entries.items()}

    def all_profiles(self) -> Document:
        return self.own_profiles() | shipped_profile_documents()

    def mark_problems(self) -> str:
        """Each at its field, its entry and its step. Returns a line that sums them up."""
        texts: dict[str, str] = dict(self.profiles.unread)
        names = {
            f"profiles.{self.profiles.key_of(n)}": f"profiles.{n}" for n in self.profiles.entries
        }
        for problem in stand_problems(self.document(), self.own_profiles()):
            key, text = field_key(problem), plain_words(problem, self._titles)
            stored = next((name for name in names if key.startswith(name)), "")
            key = names[stored] + key[len(stored) :] if stored else key
            texts[key] = " ".join(filter(None, (texts.get(key), text)))
        for name, line in self.tables["buses"].entries.items():
            start = f"buses.{name}"
            is_bare = not line.keys() & {"serial_port", "usb_serial", "host"}
            if is_bare and str(line.get("protocol")).endswith("tcp"):
                texts.pop(f"{start}.serial_port", None)
                texts[f"{start}.host"] = _("Fill this in.")
            elif "host" in line and not is_host(str(line["host"])):
                texts[f"{start}.host"] = _("Enter an address such as 192.168.1.10, or a host name.")
        for form in self.forms.values():
            form.mark(texts)
        for name, table in self.tables.items():
            start = f"{name}."
            table.mark({k.removeprefix(start): t for k, t in texts.items() if k.startswith(start)})
        wrong = []
        for index, (title, starts) in enumerate(self._steps):
            is_wrong = any(key.split(".")[0] in starts for key in texts)
            self.setTabText(index, "✘ " * is_wrong + title)
            wrong += [title] * is_wrong
        unplaced = [
            text
            for key, text in texts.items()
            if key not in self.inputs and not (key.split(".")[0] in self.tables and "." in key)
        ]
        to_do = _("Still to put right: {steps}.").format(steps="; ".join(wrong)) if wrong else ""
        return " ".join([to_do, *unplaced]).strip()

    def _edited(self) -> None:
        self._offer()
        self._offer_actuators(self.document())
        self.changed.emit()

    def _find_ports(self) -> None:
        self._ports = sorted(comports(), key=lambda port: port.device)
        self._offer()

    def _profile_of(self, device: str | None) -> Profile | None:
        with suppress(KeyError, PumpbenchError):
            name = self.tables["devices"].entries[device or ""]["profile"]
            return validate(Profile, self.all_profiles()[name])
        return None

    def _devices_with(self, part: str) -> dict[str, str]:
        found = {name: self._profile_of(name) for name in self.tables["devices"].entries}
        return {
            n: f"{n} · {device_title(own.title)}"
            for n, own in found.items()
            if own and getattr(own, part)
        }

    def _offer(self) -> None:
        lines, devices, channels = (self.tables[key] for key in ("buses", "devices", "channels"))

        def offer(table: EntriesEditor, key: str, options: Mapping[str, str]) -> None:
            table.form.offer(key, options, str(look_up(table.entry, key) or ""))

        ports = {
            p.device: f"{p.device} · {p.description}".removesuffix(" · n/a") for p in self._ports
        }
        offer(lines, "serial_port", ports)
        offer(lines, "usb_serial", same(*filter(None, (p.serial_number for p in self._ports))))
        protocol = str(lines.entry.get("protocol"))
        for key in (*_SERIAL_ONLY, "host", "port"):
            fits = not protocol.endswith("tcp") if key in _SERIAL_ONLY else protocol != "modbus-rtu"
            lines.form.show_field(key, fits or key in lines.entry)
        titles = {
            key: device_title(str(own.get("title", key)))
            for key, own in self.all_profiles().items()
        }
        offer(devices, "profile", titles)
        offer(devices, "bus", same(*lines.entries))
        channel = channels.entry
        profile, role = self._profile_of(channel.get("device")), channel.get("role")
        offer(channels, "device", self._devices_with("signals"))
        offer(channels, "signal", same(*profile.all_signals()) if profile else {})
        units = symbols(KIND_OF[Role(role)]).split(", ") if role else []
        offer(channels, "unit", {unit: unit_text(unit) for unit in units})
        offer(channels, "switch.device", self._devices_with("outputs"))
        offer(channels, "switch.output", self._outputs_of(look_up(channel, "switch.device")))
        for key in ("switch.device", "switch.output"):
            channels.form.show_field(key, role == Role.FLOW or "switch" in channel)

    def _outputs_of(self, device: str | None) -> dict[str, str]:
        profile = self._profile_of(device)
        return same(*profile.all_outputs()) if profile else {}

    def _offer_actuators(self, document: Document) -> None:
        def offer(key: str, options: Mapping[str, str]) -> None:
            self._form_of[key].offer(key, options, str(look_up(document, key) or ""))

        offer("drive.device", self._devices_with("drive"))
        for key in _OUTPUTS:
            offer(f"{key}.device", self._devices_with("outputs"))
            offer(f"{key}.output", self._outputs_of(look_up(document, f"{key}.device")))

    def _follow_name(self, table: str, old: str, new: str) -> None:
        """Whatever named the entry goes on naming it."""
        devices, channels = (self.tables[key].entries.values() for key in ("devices", "channels"))
        users: Iterable[Document] = devices
        key = {"buses": "bus", "profiles": "profile", "devices": "device"}.get(table, "")
        if table == "profiles":
            old, new = map(self.profiles.key_of, (old, new))
        elif table == "devices":
            users = [*channels, *(own["switch"] for own in channels if "switch" in own)]
            for name in (f"{start}.device" for start in ("drive", *_OUTPUTS)):
                if self._form_of[name].text(name) == old:
                    self._form_of[name].offer(name, {}, new)
        for user in users:
            if user.get(key) == old:
                user[key] = new
