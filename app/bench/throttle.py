"""Setting the flow and holding it for a measurement; here, by guiding the operator's hand."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from app.bench.averaging import recent_levels
from app.bench.bench import Bench
from app.bench.console import Guidance
from app.bench.flow_watch import LOOK, FlowWatch
from processing.acceptance.targets import Target
from processing.messages import message

# Shares of the nominal flow: clause 3.4.1's closed valve, and the most that a leak can explain.
CLOSED, LEAKING = 0.01, 0.1
# What the meter's lag may still add to a mean, from which it is then taken off.
_LAG_LEFT = 0.003
_HOLD_BY_HAND, _STILL_BY_HAND = 3.0, 10.0


class Throttle(ABC):
    """Flows are reduced to `speed`, as the plan's are."""

    def __init__(self, bench: Bench, speed: float, nominal_flow: float) -> None:
        self._bench, self._nominal = bench, nominal_flow
        self.watch = FlowWatch(bench, speed, nominal_flow)
        self.is_open = False
        # Where the flow was heading when it was last set; None if a hand set it.
        self.landed: float | None = None
        # Called whenever the valve has stood for a while, with the seconds; it may abort.
        self.on_landing: Callable[[float], None] = lambda seconds: None
        # The pump's expected pressure rise at a flow, where there is a catalogue.
        self.expected_rise: Callable[[float], float] | None = None

    @property
    def assumed_speed(self) -> float:
        """The shaft's speed where it is read by hand."""
        return self.watch.assumed_speed

    @assumed_speed.setter
    def assumed_speed(self, speed: float) -> None:
        self.watch.assumed_speed = speed

    def open(self) -> None:
        self._bench.interlocks.valve_closed = False
        self.route(None)
        self._open()
        self.is_open = True

    def close(self) -> None:
        self._bench.interlocks.valve_closed, self.is_open = True, False
        self._close()

    def steer(self, target: float, tolerance: float) -> bool:
        """False if the valve is fully open and the flow still falls short."""
        return self.reach(Target.around(target, tolerance))

    def reach(self, target: Target, patience: float = 0.0) -> bool:
        """Sets a flow in the target's window, or else the nearest that the valve will hold.

        The flow is going to stand for `patience` seconds anyway, which serves to judge it.
        """
        self._bench.interlocks.valve_closed = self.is_open = False
        self.route(target.aim)
        return self._reach(target, patience)

    def settle(self, delay: float, averaging: float, within: float = _LAG_LEFT) -> None:
        """Waits out the delay since the valve stopped, and the most of the meter's lag."""
        bench, watch = self._bench, self.watch
        bench.wait(max(delay, LOOK) - watch.held)
        deadline = bench.now + min(5 * watch.lag, bench.timing.step_limit)
        # The closed valve's point must be over before the pump has had no flow for too long.
        spare = 2 * averaging + 10
        while bench.now < deadline and bench.interlocks.shut_off_left(bench.now) > spare:
            if abs(watch.lag_error(bench.now, bench.now + averaging)) <= within * self._nominal:
                break
            bench.wait(LOOK)

    def measured(self, flow: float) -> None:  # noqa: B027 - a hand needs no such help
        """A mean has shown the flow better than the first look did."""

    def prepare(self) -> None:  # noqa: B027 - a hand cannot be sent ahead
        """Sets the valve on its way to open, without waiting for it."""

    @abstractmethod
    def nudge(self, change: float) -> None:
        """Moves a motorised valve by this share of its travel."""

    @abstractmethod
    def _open(self) -> None: ...

    @abstractmethod
    def _close(self) -> None: ...

    @abstractmethod
    def _reach(self, target: Target, patience: float) -> bool: ...

    def route(self, flow: float | None) -> None:
        """Opens the line of the flowmeter for this flow; None stands for the highest."""
        bench, gauges = self._bench, self._bench.gauges
        if not gauges.switched:
            return
        # The line must carry the present flow as well, until the valve has moved.
        present = gauges.flow(bench.values) or 0.0
        shown = None if flow is None else max(flow * self.watch.speed_ratio(), present)
        meter = gauges.meters[-1] if shown is None else gauges.meter_for(shown)
        switches = {name: f"channels.{name}.switch" for name in gauges.meters}
        if bench.stand.actuators[switches[meter]].share and meter == gauges.selected:
            return
        # The new line opens before the old one closes, so the pump is never shut in.
        bench.set(switches[meter], 1.0)
        bench.wait(LOOK)
        gauges.selected = meter
        for name in switches.keys() - {meter}:
            bench.set(switches[name], 0.0)
        bench.wait(LOOK)
        self.watch.restart()


class HandThrottle(Throttle):
    def nudge(self, change: float) -> None:
        """Only a hand can."""

    def _open(self) -> None:
        self._bench.confirm(message("ask-open-valve"))
        self.watch.restart()

    def _close(self) -> None:
        if self._bench.interlocks.drive_running or self._flow() > CLOSED * self._nominal:
            self._reach(Target.around(0.0, CLOSED * self._nominal), 0.0)
        else:
            self._bench.confirm(message("ask-close-valve"))
            self.watch.restart()

    def _flow(self) -> float:
        bench, gauges = self._bench, self._bench.gauges
        bench.wait(LOOK)
        levels = recent_levels(bench, gauges.meters, 2 * LOOK)
        shown = gauges.flow({name: found.mean for name, found in levels.items()}.get)
        return (shown or 0.0) / self.watch.speed_ratio()

    def _reach(self, target: Target, patience: float) -> bool:
        bench, ratio = self._bench, self.watch.speed_ratio()
        tolerance = min(target.aim - target.low, target.high - target.aim)
        if bench.gauges.is_manual(bench.gauges.selected):
            said = message("ask-set-flow", flow=target.aim * ratio, tolerance=tolerance)
            bench.confirm(said if target.aim else message("ask-close-valve"))
            reached = True
        else:
            try:
                reached = self._guide(target, max(tolerance, CLOSED * self._nominal / 2))
            finally:
                bench.console.guidance = None
        self.watch.restart()
        return reached

    def _guide(self, target: Target, tolerance: float) -> bool:
        bench, console = self._bench, self._bench.console
        console.valve_at_end = False
        # The screen asks for the aim itself, so a flow on its way there is not taken too soon.
        tolerance = min(tolerance, 0.03 * self._nominal)
        off_at = moved_at = bench.now
        moved_to = float("inf")
        while bench.now - off_at < _HOLD_BY_HAND:
            flow, ratio = self._flow(), self.watch.speed_ratio()
            console.guidance = Guidance(target.aim * ratio, tolerance * ratio, flow * ratio)
            if abs(flow - moved_to) > CLOSED * self._nominal:
                moved_at, moved_to = bench.now, flow
            stands = bench.now - moved_at > _STILL_BY_HAND
            leaks = not target.aim and flow < LEAKING * self._nominal
            if stands and (target.holds(flow) or leaks):
                break
            if abs(flow - target.aim) > tolerance:
                off_at = bench.now
            if console.valve_at_end and flow < target.aim - tolerance:
                return False
            if stands:
                self.on_landing(2 * LOOK)
            self.route(target.aim)
        return True
