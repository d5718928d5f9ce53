import random
from contextlib import contextmanager, suppress

import pytest

from drivers.ascii import make_ascii_link
from drivers.lines import LinkError
from tests.drivers.peers import TextDevices, line_to
from tests.support import posix_only

pytestmark = posix_only
DCON = {
    b"$012\r": b"!01080600\r",
    b"#01\r": b">+07.211-00.015\r",
    b"$1A2\r": b"!1A080600\r",
    b"#1A\r": b">+100.00+0020.5\r",
}
AED = {
    b";S01;ADR?;": b"01\r\n",
    b";S01;COF3;": b"0\r\n",
    b";S01;MSV?;": b"-0012345\r\n",
    b";S26;ADR?;": b"26\r\n",
    b";S26;COF3;": b"0\r\n",
    b";S26;MSV?;": b" 0000077\r\n",
}
TRUTH = {"dcon": {1: [7.211, -0.015], 26: [100.0, 20.5]}, "hbm-aed": {1: [-12345], 26: [77]}}
both = pytest.mark.parametrize("protocol", TRUTH)


@contextmanager
def link_to(protocol, replies=None, echo=False, **settings):
    devices = TextDevices(replies or (DCON if protocol == "dcon" else AED), echo)
    with line_to(devices, protocol, **settings) as line:
        yield make_ascii_link(line), devices


@both
@pytest.mark.parametrize("echo", [False, True])
def test_readings(protocol, echo):
    with link_to(protocol, echo=echo) as (link, _devices):
        assert {unit: link.read(unit) for unit in (1, 26)} == TRUTH[protocol]


def test_dcon_checksums_go_both_ways():
    replies = {b"$012B7\r": b"!01200600AA\r", b"#0184\r": b">+07.21192\r"}
    with link_to("dcon", replies, checksum=True) as (link, devices):
        assert link.read(1) == [7.211]
        devices.steps = [lambda reply: reply.replace(b"7.2", b"7.3")]
        with pytest.raises(LinkError, match="garbled-reply"):
            link.read(1)


@both
def test_half_a_line_is_not_a_number(protocol):
    with link_to(protocol) as (link, devices):
        link.read(1)
        devices.steps = [lambda reply: reply[:8]]
        with pytest.raises(LinkError, match="garbled-reply"):
            link.read(1)


@both
def test_a_late_reading_is_not_taken_for_another_modules(protocol):
    with link_to(protocol) as (link, devices):
        link.read(1), link.read(26)
        devices.steps = ["hold", "all held"]
        with pytest.raises(LinkError, match="no-reply"):
            link.read(1)
        with pytest.raises(LinkError, match="garbled-reply"):
            link.read(26)
        assert {unit: link.read(unit) for unit in (1, 26)} == TRUTH[protocol]


@both
def test_a_dead_module_does_not_silence_its_neighbour(protocol):
    with link_to(protocol) as (link, _devices):
        with pytest.raises(LinkError, match="no-reply"):
            link.read(5)
        assert link.read(26) == TRUTH[protocol][26]


def test_a_module_set_to_per_cent_of_range_is_refused():
    replies = DCON | {b"$012\r": b"!01080601\r"}
    with (
        link_to("dcon", replies) as (link, _devices),
        pytest.raises(LinkError, match="dcon-format"),
    ):
        link.read(1)


def test_a_refused_aed_setting_is_named():
    replies = AED | {b";S01;COF3;": b"?\r\n"}
    with link_to("hbm-aed", replies) as (link, _devices), pytest.raises(LinkError, match="COF3"):
        link.read(1)


@both
def test_any_mixture_of_faults_gives_the_right_value_or_an_error(protocol):
    source, right = random.Random(protocol), 0

    def noise(reply):
        return source.randbytes(source.randrange(1, 12)) + source.choice((b"", b"\r", b"\r\n"))

    def cut(reply):
        return reply[: source.randrange(len(reply))]

    with link_to(protocol, timeout="20 ms") as (link, devices):
        steps = ["now", "hold", "lose", "only held", "all held", noise, cut]
        devices.steps = source.choices(steps, [30, 2, 1, 2, 3, 1, 1], k=900)
        for unit in source.choices((1, 26), k=200):
            with suppress(LinkError):
                assert link.read(unit) == TRUTH[protocol][unit]
                right += 1
    assert right > 40
