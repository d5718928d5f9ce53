"""The cost of a frame with 16 channels, and the window's longest stall during a shift's work."""

import os
import tempfile
import time
from itertools import count
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt, QTimer

from app.acceptance.live.run import LiveAcceptance
from app.acceptance.report.exports import save_protocol
from app.acceptance.report.protocol import load_protocol
from app.bench.console import Console
from app.files.stands import stand_from_document
from app.gui.history import History
from app.gui.printing import Preview
from benchmarks import medians, scratch_archive
from drivers.values import Frame, Quality, Sample
from tests.support.benches import JOB, rig
from tests.support.desk import Desk

CHANNELS, RATE = 16, 5


def frame_cost(desk, database):
    with rig() as stand:
        document = stand.document
    extra = {"role": "vibration", "manual": True, "unit": "mm/s", "range": [0, 20]}
    document["channels"] |= {f"v{n}": extra for n in range(CHANNELS - len(document["channels"]))}
    file, page = stand_from_document(document), desk.page("testing")
    lows, highs = np.array([channel.si_range for channel in file.settings.channels.values()]).T
    noise, ticks = np.random.default_rng(0), count()

    def frame():
        moment = next(ticks) / RATE
        shares = (
            0.5
            + 0.4 * np.sin(moment / 700 + np.arange(CHANNELS))
            + noise.normal(0, 0.004, CHANNELS)
        )
        values = zip(file.settings.channels, (lows + shares * (highs - lows)).tolist(), strict=True)
        return Frame(
            moment, {name: Sample(value, moment, Quality.GOOD) for name, value in values}, None, {}
        )

    def draw():
        desk.context.frames.emit([frame()])
        desk.context.ticked.emit()
        desk.app.processEvents()

    page.live.follow(LiveAcceptance(JOB, file, database, stand.clock, Console()))
    page.setCurrentWidget(page.live)
    trends = page.live.panel.trends
    trends.span.choose("inf")

    def with_history(seconds):
        nonlocal ticks
        own, history = count(), History(CHANNELS)
        ticks, trends._history = own, history
        for _ in range(seconds * RATE):
            trends.add(frame())

        def cost():
            nonlocal ticks
            ticks, trends._history = own, history
            # The first frame after the change redraws the axes.
            draw()
            return medians([draw], 9)[0]

        return cost

    # Taken in turn; the minute's history grows from 40 to 60 s meanwhile.
    costs = [with_history(40), with_history(8 * 3600)]
    minute, shift = np.median([[cost() for cost in costs] for _ in range(10)], axis=0)
    page.live.panel.run = None
    page.setCurrentWidget(page.setup)
    print(f"a frame: {minute * 1e3:.1f} ms with a minute, {shift * 1e3:.1f} ms with 8 hours")
    print(f"ratio {shift / minute:.2f}; {1 / shift:.0f} frames a second")


def longest_stall(desk, database, folder):
    stalls, doing, last = {}, ["start"], [time.perf_counter()]

    def beat():
        now = time.perf_counter()
        stalls[doing[0]], last[0] = max(stalls.get(doing[0], 0), now - last[0]), now

    def do(name, action, until=lambda: True):
        doing[0] = name
        action()
        desk.until(until)
        desk.settle()
        beat()

    timer = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(beat)
    page, context = desk.page("testing"), desk.context
    context.remember(protocols=str(folder))
    desk.fill(page.setup.inputs, serial="S-1", stages="120", speedup="20")
    for box in page.setup.checklist:
        desk.click(box)
    timer.start()
    last[0] = time.perf_counter()
    do("starting a test", page.setup.start.click, page.live.panel.yes.isVisible)
    do("the test and its verdict", page.live.panel.yes.click, lambda: context.live is None)

    def report():
        save_protocol(load_protocol(database, 1), folder / "protocol.pdf")

    do("saving the protocol", lambda: context.background(report, lambda _: None, slow=True))
    do("previewing it", page.filing.preview.click)
    for preview in desk.window.findChildren(Preview):
        preview.close()
    do("opening the run", page.to_archive.click)
    for name in desk.window._specs:
        do(f"turning to {name}", lambda name=name: desk.window.show_page(name))
    do("evaluating a table", lambda: desk.window.show_page("table").example.click())
    timer.stop()
    for name, stall in sorted(stalls.items(), key=lambda item: -item[1]):
        print(f"longest stall, {name}: {stall * 1e3:.0f} ms")


def main():
    with tempfile.TemporaryDirectory() as folder, scratch_archive() as database:
        os.environ["XDG_CONFIG_HOME"] = folder
        desk = Desk(database, prepare=True)
        longest_stall(desk, database, Path(folder))
        frame_cost(desk, database)
        desk.close()


if __name__ == "__main__":
    main()
