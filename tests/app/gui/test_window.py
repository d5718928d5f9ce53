import numpy as np
import pytest
from PySide6.QtWidgets import QTabWidget

from app.files.stages import EXAMPLES
from app.files.stands import read_stand
from app.gui.history import DRAWN_POINTS, History, thinned
from app.gui.widgets.trends import LiveTrends
from app.wording import set_language
from drivers.values import Frame, Quality, Sample


@pytest.mark.parametrize("language", ["en", "ru"])
def test_every_page_and_tab_fits_a_small_screen_with_stop_in_sight(desk, language):
    set_language(language)
    desk.context.restyled.emit()
    desk.settle()
    for name in desk.window._specs:
        page = desk.page(name)
        assert (name, desk.clipped(), desk.banner) == (name, [], "")
        for tabs in page.findChildren(QTabWidget):
            for index in range(tabs.count()):
                tabs.setCurrentIndex(index)
                assert (name, index, desk.clipped()) == (name, index, [])
        assert (
            desk.window.stop_button.visibleRegion().boundingRect() == desk.window.stop_button.rect()
        )


def test_a_long_history_is_drawn_with_few_points_and_every_spike():
    history = History(2)
    for second in range(30_001):
        history.add(second, np.array([9.0 if second in (777, 30_000) else 1.0, np.nan]))
    times, values = history.since(-np.inf)
    assert (len(times) < 1.2 * DRAWN_POINTS, times[0], times[-1]) == (True, 0, 30_000)
    assert np.count_nonzero(values[:, 0] == 9) >= 3
    assert np.isnan(values[:, 1]).all()
    assert history.since(29_900)[0].tolist() == list(range(29_900, 30_001))
    spike = np.where(np.arange(10_000) == 4321, 5.0, 0.0)[:, None]
    assert thinned(np.arange(10_000.0), spike, 100)[1].max() == 5


def test_trends_with_dead_and_flickering_channels_are_painted(desk):
    channels = read_stand(EXAMPLES / "stand.toml").settings.channels
    trends, noise = LiveTrends(), np.random.default_rng(1)
    trends.resize(500, 300)
    trends.set_channels(channels)
    empty = trends.grab().toImage()
    for step in range(1500):
        dead = [number == 0 or noise.random() < 0.3 for number in range(len(channels))]
        samples = {
            name: Sample(np.nan, step, Quality.STALE)
            if lost
            else Sample(noise.uniform(*c.si_range), step, Quality.GOOD)
            for (name, c), lost in zip(channels.items(), dead, strict=True)
        }
        trends.add(Frame(step, samples, None, {}))
        if step % 50 == 0:
            trends.redraw()
            painted = trends.grab().toImage()
    assert painted != empty
    assert [len(curve.getData()[0]) > 0 for curve in trends._curves[:2]] == [False, True]
    trends.deleteLater()


def test_ramps_are_drawn_without_teeth():
    times = np.arange(1000.0)
    steps = np.diff(thinned(times, np.column_stack([times, -times]), 50)[1], axis=0)
    assert (steps[:, 0] > 0).all()
    assert (steps[:, 1] < 0).all()
