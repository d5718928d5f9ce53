"""Mistakes in TOML files."""

from app.wording.language import N_

MESSAGES = {
    "key-missing": N_("is missing"),
    "key-unknown": N_("is not a known key here"),
    "key-misspelt": N_('is not a known key here; is it "{known}"?'),
    "keys-one-of": N_("needs exactly one of the keys {keys}"),
    "value-invalid": N_("has a value that is not allowed"),
    "expected-number": N_("must be a number, with a decimal point and no quotes"),
    "expected-whole-number": N_("must be a whole number, without quotes"),
    "expected-flag": N_("must be true or false"),
    "expected-text": N_("must be text in quotes, and not empty"),
    "expected-date": N_("must be a date such as 2027-03-31"),
    "expected-list": N_("must be a list in square brackets"),
    "expected-length": N_("has the wrong number of values"),
    "expected-table": N_("must be a table of keys"),
    "expected-bound": N_("must be {bound}"),
    "expected-choice": N_('"{text}" is not one of: {choices}'),
    "expected-quantity": N_(
        '"{text}" is not a number with one of the units {units}, all in quotes'
    ),
    "unit-unknown": N_('"{text}" is not one of the units {units}'),
    "range-order": N_("its values must rise"),
    "used-twice": N_("names the same thing as {other}"),
    "stale-too-soon": N_("must be at least twice poll_period"),
    "protocol-mismatch": N_("the profile is for {profile}, but the bus speaks {bus}"),
    "profile-init-moves": N_("a device with outputs or a drive is never written to on connecting"),
    "profile-read-only": N_("only Modbus devices can have outputs, a drive or init"),
    "profile-row": N_(
        "the row overlaps itself or leaves its registers; check count, stride and bit"
    ),
}
