"""The shipped profiles' titles in the reader's language."""

from app.wording import N_, _

_SHIPPED = {
    N_("ABB drive, ABB Drives profile"),
    N_("ADAM-4016 or I-7016, strain-gauge input"),
    N_("ADAM-4017 or I-7017, 8 analog inputs"),
    N_("Danfoss VLT drive, FC profile"),
    N_("HBM AED, strain-gauge transducer electronics"),
    N_("OWEN MU110-16R, 16 relays"),
    N_("OWEN MU110-8I, 8 analog outputs"),
    N_("OWEN MV110-16DN, 16 discrete inputs"),
    N_("OWEN MV110-224.1TD and 4TD, strain-gauge inputs"),
    N_("OWEN MV110-8A, 8 analog inputs"),
    N_("OWEN MV110-8AC, 8 fast analog inputs"),
    N_("OWEN MV210-101, 8 analog inputs, Ethernet"),
    N_("Schneider Altivar drive, CiA402 profile"),
    N_("TUF-2000, ultrasonic flowmeter (m3/h)"),
    N_("Tilkom T46, torque (N*m) and speed (rpm) decoder"),
    N_("ZETSENSOR digital sensor"),
}


def device_title(title: str) -> str:
    """The title of a user's own profile stays as it was typed."""
    return _(title) if title in _SHIPPED else title
