"""The acceptance test on a horizontal stand (clauses 2.5 to 3.4)."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from app.acceptance.job import Job
from app.acceptance.live.loads import expected_loads
from app.acceptance.live.measuring import Sampler
from app.bench.averaging import wait_steady
from app.bench.bench import Bench, Interrupted
from app.bench.console import Order
from app.bench.machinery import Booster, Motor, check_before_start
from app.bench.throttle import make_throttle
from processing.acceptance import Plan, Reading, plan_flows
from processing.acceptance.idle import IdleCurve
from processing.messages import Message, message
from processing.stage import StageType

_RUN_IN_TOLERANCE = 0.03
# Vibration is judged against a size this many times its limit, being far less steady than head.
_VIBRATION_SCALE = 5.0
_TRIES_PER_POINT = 3
# A point repeated by hand may fall this share of the nominal flow short, and still be in order.
_ORDER_SLACK = 0.02


@dataclass
class Progress:
    """What a test has gathered. It outlives an abort, and seeds the run that continues it."""

    idle: IdleCurve | None = None
    # By step of the plan; the open valve is the step after the plan's last flow.
    readings: dict[int, Reading] = field(default_factory=dict)
    filled: bool = False
    started_open: bool = False
    run_in: bool = False

    def closed_to_open(self, stage: StageType) -> bool:
        """A retaken point keeps the place of its first taking."""
        flows = [reading.flow * stage.speed / reading.speed for reading in self.readings.values()]
        slack = _ORDER_SLACK * stage.nominal_flow
        return all(flow >= max(flows[:index]) - slack for index, flow in enumerate(flows) if index)

    def ordered(self) -> list[Reading]:
        return [self.readings[step] for step in sorted(self.readings)]


class AcceptanceTest:
    def __init__(
        self,
        bench: Bench,
        job: Job,
        progress: Progress,
        keep_idle: Callable[[IdleCurve], None],
        keep_point: Callable[[int, Reading | None, float], None],
    ) -> None:
        self._bench, self._job, self._progress = bench, job, progress
        self._keep_idle, self._keep_point = keep_idle, keep_point
        stage = job.stage
        self.plan: Plan = plan_flows(stage, job.rules)
        self._open_step = len(self.plan.flows)
        self._motor = Motor(bench, left=job.turns_left)
        self._throttle = make_throttle(bench, stage.speed, stage.nominal_flow)
        self._throttle.assumed_speed = job.test_speed
        self._sampler = Sampler(bench, stage.nominal_flow, *expected_loads(job))

    def run(self) -> None:
        """The caller stops the stand, however this ends."""
        check_before_start(self._bench)
        idle = self._progress.idle = self._progress.idle or self._calibrate_idle()
        self._start_pump()
        self._run_in()
        if self._job.manual:
            self._follow_orders(idle)
        else:
            self._take_points(idle)

    def _calibrate_idle(self) -> IdleCurve:
        bench = self._bench
        has_clutch = "coupling" in bench.stand.actuators
        if has_clutch:
            bench.set("coupling", 0.0)
        else:
            bench.confirm(message("ask-uncouple"))
        idle = self._sampler.measure_idle(self._motor, self._job.test_speed)
        self._keep_idle(idle)
        if not has_clutch:
            bench.confirm(message("ask-couple"))
        return idle

    def _start_pump(self) -> None:
        bench, progress = self._bench, self._progress
        if "coupling" in bench.stand.actuators:
            bench.set("coupling", 1.0)
        bench.interlocks.pump_coupled = True
        bench.step(message("step-opening"))
        self._throttle.open()
        Booster(bench).start()
        bench.confirm(message("ask-filled"))
        progress.filled = True
        side = "left" if self._job.turns_left else "right"
        bench.step(message("step-starting", speed=self._job.test_speed, rotation=side))
        self._motor.start(self._job.test_speed)
        progress.started_open = True

    def _run_in(self) -> None:
        bench, timing, flow = self._bench, self._bench.timing, self.plan.run_in_flow
        bench.step(message("step-run-in-flow", flow=flow))
        self._hold_at_run_in_flow()
        self._motor.make_up_for_slip()
        bench.step(message("step-run-in", flow=flow), max(timing.run_in, timing.run_in_window))
        bench.wait(timing.run_in - timing.run_in_window)
        shaking = _VIBRATION_SCALE * bench.settings.limits.vibration
        sensors = [name for name in bench.gauges.vibrations if bench.values(name) is not None]
        scales = self._sampler.scales(self._job.test_speed) | dict.fromkeys(sensors, shaking)
        wait_steady(bench, scales, timing.run_in_window, limit=timing.run_in_limit)
        self._progress.run_in = True

    def _hold_at_run_in_flow(self) -> None:
        tolerance = _RUN_IN_TOLERANCE * self._job.stage.nominal_flow
        self._throttle.steer(self.plan.run_in_flow, tolerance)

    def _take_points(self, idle: IdleCurve) -> None:
        bench, readings = self._bench, self._progress.readings
        retakes = bench.console.retakes
        unreachable: set[int] = set()
        while True:
            if bench.console.paused:
                self._pause()
            while retakes and retakes[0] not in readings:
                retakes.popleft()
            steps = range(self._open_step + 1)
            waiting = [*retakes, *(s for s in steps if s not in readings and s not in unreachable)]
            if not waiting:
                return
            step, retaken = waiting[0], waiting[0] in readings
            with suppress(Interrupted), bench.pausable():
                if reading := self._measure(step, idle):
                    self._keep(step, reading)
                else:
                    bench.notice(message("flow-beyond-pump", flow=self.plan.flows[step]))
                    unreachable.update(range(step, self._open_step))
                if retaken:
                    retakes.popleft()
                    bench.notice(message("point-retaken", number=step + 1))

    def _pause(self) -> None:
        bench = self._bench
        # A pump must not wait against a closed valve.
        if bench.interlocks.valve_closed:
            bench.step(message("step-run-in-flow", flow=self.plan.run_in_flow))
            self._hold_at_run_in_flow()
        bench.step(message("step-paused"))
        bench.wait_until(lambda: not bench.console.paused)

    def _measure(self, step: int, idle: IdleCurve) -> Reading | None:
        """None if the pump cannot give the step's flow."""
        bench, job, plan = self._bench, self._job, self.plan
        numbers = {"number": step + 1, "count": self._open_step + 1}
        steered = 0 < step < self._open_step
        for _ in range(_TRIES_PER_POINT):
            if steered:
                bench.step(message("step-flow", flow=plan.flows[step], **numbers))
                if not self._throttle.steer(plan.flows[step], plan.tolerance):
                    return None
            elif step:
                bench.step(message("step-open", **numbers))
                self._throttle.open()
            else:
                bench.step(message("step-closed", **numbers))
                self._throttle.close()
            reading = self._read(message("step-measuring", **numbers), idle)
            flow = reading.flow * job.stage.speed / reading.speed
            if not steered or abs(flow - plan.flows[step]) <= plan.tolerance:
                return reading
        # The rules, not the plan, say whether the point will do.
        bench.notice(message("point-off-plan", flow=flow, target=plan.flows[step]))
        return reading

    def _follow_orders(self, idle: IdleCurve) -> None:
        bench, readings = self._bench, self._progress.readings
        orders = bench.console.orders
        # Whatever was pressed during the run-in was not meant for now.
        orders.clear()
        while True:
            bench.step(message("step-waiting"))
            bench.wait_until(lambda: bool(orders))
            order, last = orders.popleft(), max(readings, default=-1)
            if order.action == "finish" and readings:
                return
            if order.action == "take":
                self._keep(last + 1, self._read(message("step-point", number=last + 2), idle))
            elif order.action == "withdraw" and readings:
                del readings[last]
                self._keep_point(last, None, bench.now)
                bench.notice(message("point-withdrawn", number=last + 1))
            elif order.action in ("close", "open", "flow", "nudge"):
                bench.step(message("step-moving"))
                self._move(order)

    def _move(self, order: Order) -> None:
        throttle = self._throttle
        if order.action == "nudge":
            throttle.nudge(order.value)
        elif order.action == "open":
            throttle.open()
        elif order.action == "close" or order.value <= self.plan.tolerance:
            throttle.close()
        else:
            throttle.steer(order.value, self.plan.tolerance)

    def _read(self, said: Message, idle: IdleCurve) -> Reading:
        bench, job = self._bench, self._job
        delay = bench.timing.delay if job.delay is None else job.delay
        bench.step(said, delay + bench.timing.averaging)
        bench.wait(delay)
        means = self._sampler.average(job.test_speed)
        # Nothing tells whether a hand has moved the valve since it was confirmed open.
        trusted = not (job.manual and bench.settings.valve.manual)
        return self._sampler.reading(means, idle, valve_open=self._throttle.is_open and trusted)

    def _keep(self, step: int, reading: Reading) -> None:
        self._progress.readings[step] = reading
        self._keep_point(step, reading, self._bench.now)
