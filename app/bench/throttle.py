"""Setting the flow: by steering a motorised valve, or by guiding the operator's hand."""

from abc import ABC, abstractmethod
from statistics import fmean

from app.bench.bench import Bench
from app.bench.console import Abort, Guidance
from processing.messages import message

# At most this share of the nominal flow counts as none: well inside the 1 % of clause 3.4.1.
_CLOSED = 0.007
_OPEN_POSITION = 0.97
_FIRST_SLOPE = 4.0
_LONGEST_MOVE = 0.15
_SHORTEST_MOVE = 0.001
# Aiming short keeps the valve moving one way, and so out of its backlash.
_AIM = 0.85
_LOOK = 1.0
_HOLD_BY_HAND = 3.0


class Throttle(ABC):
    """Flows are reduced to `speed`, as the plan's are."""

    def __init__(self, bench: Bench, speed: float, nominal_flow: float) -> None:
        self._bench, self._speed, self._nominal = bench, speed, nominal_flow
        # The shaft's speed where it is read by hand.
        self.assumed_speed = speed
        self.is_open = False

    def open(self) -> None:
        self._bench.interlocks.valve_closed = False
        self.route(None)
        self._open()
        self.is_open = True

    def close(self) -> None:
        self._bench.interlocks.valve_closed, self.is_open = True, False
        self._close()

    @abstractmethod
    def nudge(self, change: float) -> None:
        """Moves a motorised valve by this share of its travel."""

    @abstractmethod
    def _open(self) -> None: ...

    @abstractmethod
    def _close(self) -> None: ...

    @abstractmethod
    def _steer(self, target: float, tolerance: float) -> bool: ...

    def steer(self, target: float, tolerance: float) -> bool:
        """False if the valve is fully open and the flow still falls short."""
        self._bench.interlocks.valve_closed = self.is_open = False
        self.route(target)
        return self._steer(target, tolerance)

    def route(self, flow: float | None) -> None:
        """Opens the line of the flowmeter for this flow; None stands for the highest."""
        bench, gauges = self._bench, self._bench.gauges
        if not gauges.switched:
            return
        # The line must carry the present flow as well, until the valve has moved.
        present = gauges.flow(bench.values) or 0.0
        meter = (
            gauges.meters[-1] if flow is None else gauges.meter_for(max(self._shown(flow), present))
        )
        switches = {name: f"channels.{name}.switch" for name in gauges.meters}
        if bench.stand.actuators[switches[meter]].share and meter == gauges.selected:
            return
        # The new line opens before the old one closes, so the pump is never shut in.
        bench.set(switches[meter], 1.0)
        bench.wait(_LOOK)
        gauges.selected = meter
        for name in switches.keys() - {meter}:
            bench.set(switches[name], 0.0)
        bench.wait(_LOOK)

    def _shown(self, flow: float) -> float:
        """The reduced flow as the flowmeter shows it. At rest there is no speed to reduce by."""
        if not self._bench.interlocks.drive_running:
            return flow
        speed = self._bench.values(self._bench.gauges.speed) or self.assumed_speed
        return flow * speed / self._speed

    def _flow(self) -> float | None:
        flow = self._bench.gauges.flow(self._bench.values)
        return None if flow is None else flow / self._shown(1.0)

    def _mean_flow(self) -> float:
        flows: list[float] = []
        until = self._bench.now + _LOOK

        def enough() -> bool:
            if (flow := self._flow()) is not None:
                flows.append(flow)
            return len(flows) > 1 and self._bench.now >= until

        # A flow that stays unreadable trips an interlock.
        self._bench.wait_until(enough)
        return fmean(flows)


class MotorisedThrottle(Throttle):
    def __init__(self, bench: Bench, speed: float, nominal_flow: float) -> None:
        super().__init__(bench, speed, nominal_flow)
        self._valve = bench.stand.actuators["valve"]
        self._travel = bench.settings.valve.travel
        # Flow per unit of opening, learnt move by move.
        self._slope = _FIRST_SLOPE * nominal_flow

    def nudge(self, change: float) -> None:
        position = (self._valve.share or 0.0) + change
        if position >= 1:
            self.open()
        else:
            self._bench.interlocks.valve_closed, self.is_open = position <= 0, False
            self.route(None)
            self._move(position)
            self.route(self._mean_flow())

    def _open(self) -> None:
        bench, sensor = self._bench, self._bench.gauges.valve_position
        self._move(1.0)
        # The open valve is taken on trust by the rules, so the sensor must agree if there is one.
        if sensor and not bench.wait_until(
            lambda: (bench.values(sensor) or 0.0) >= _OPEN_POSITION, 2 * self._travel
        ):
            raise Abort(message("valve-not-open"))

    def _close(self) -> None:
        bench = self._bench
        self._move(0.0)
        deadline = bench.now + 2 * self._travel
        self._settled_flow(_CLOSED * self._nominal)
        self.route(0.0)
        while abs(flow := self._mean_flow()) > _CLOSED * self._nominal:
            if bench.now > deadline:
                raise Abort(message("valve-not-closed", flow=flow))

    def _steer(self, target: float, tolerance: float) -> bool:
        bench = self._bench
        deadline = bench.now + bench.timing.step_limit
        flow = self._mean_flow()
        # Half the tolerance is left for what the flow does afterwards.
        while abs(target - flow) > tolerance / 2:
            position = self._valve.share or 0.0
            if position >= 1 and flow < target:
                if abs(target - flow) <= tolerance:
                    break
                self.open()
                return False
            if bench.now > deadline:
                if abs(target - flow) <= tolerance:
                    break
                raise Abort(message("flow-not-reached", target=target, flow=flow))
            wanted = _AIM * (target - flow) / self._slope
            size = min(max(abs(wanted), _SHORTEST_MOVE), _LONGEST_MOVE)
            self._move(position + (size if wanted > 0 else -size))
            before, flow = flow, self._settled_flow(max(tolerance / 2, abs(target - flow) / 20))
            self._learn((self._valve.share or 0.0) - position, flow - before, tolerance)
            self.route(target)
        return True

    def _learn(self, move: float, change: float, tolerance: float) -> None:
        # A change within the noise, or one lost in the backlash, says little about the slope.
        if move and (abs(change) > tolerance or abs(move * self._slope) > 2 * tolerance):
            self._slope = min(max(change / move, 0.6 * self._slope), 3 * self._slope)

    def _move(self, position: float) -> None:
        before = self._valve.share
        self._bench.set("valve", position)
        distance = 1.0 if before is None else abs((self._valve.share or 0.0) - before)
        self._bench.wait(distance * self._travel)

    def _settled_flow(self, within: float) -> float:
        flow = self._mean_flow()
        # Noise may never let two means agree, so the wait is bounded.
        for _ in range(round(self._travel / _LOOK) + 1):
            before, flow = flow, self._mean_flow()
            if abs(flow - before) <= within:
                break
        return flow


class HandThrottle(Throttle):
    def nudge(self, change: float) -> None:
        """Only a hand can."""

    def _open(self) -> None:
        self._bench.confirm(message("ask-open-valve"))

    def _close(self) -> None:
        self._steer(0.0, _CLOSED * self._nominal)

    def _steer(self, target: float, tolerance: float) -> bool:
        bench = self._bench
        if bench.gauges.is_manual(bench.gauges.selected):
            said = message("ask-set-flow", flow=self._shown(target), tolerance=tolerance)
            bench.confirm(said if target else message("ask-close-valve"))
            return True
        console, on_target_since = bench.console, bench.now
        console.valve_at_end = False
        try:
            while bench.now - on_target_since < _HOLD_BY_HAND:
                flow = self._mean_flow()
                console.guidance = Guidance(*map(self._shown, (target, tolerance, flow)))
                if abs(flow - target) > tolerance:
                    on_target_since = bench.now
                if console.valve_at_end and flow < target - tolerance:
                    return False
                self.route(target)
        finally:
            console.guidance = None
        return True


def make_throttle(bench: Bench, speed: float, nominal_flow: float) -> Throttle:
    kind = HandThrottle if bench.settings.valve.manual else MotorisedThrottle
    return kind(bench, speed, nominal_flow)
