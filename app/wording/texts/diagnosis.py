"""The diagnosis of wear."""

from app.wording.language import N_

MESSAGES = {
    "diagnosis-motor-slip": N_(
        "the rated speed {value:speed} must be a little below the synchronous {limit:speed}; "
        "check the frequency and pole_pairs"
    ),
    "diagnosis-motor-nameplate": N_(
        "no induction motor has this speed, efficiency, power factor and overload together; "
        "check the nameplate, or give the circuit"
    ),
    "diagnosis-motor-few-loads": N_("the load curve has {count} loads, and needs at least {least}"),
    "diagnosis-motor-curve": N_(
        "the load curve does not agree with the motor's rating; its currents are in amperes"
    ),
    "diagnosis-motor-lengths": N_("the load curve's lists must be of one length"),
    "diagnosis-blocked": N_(
        "impossible geometry: blades {thickness:millimetres} thick leave no channel where they "
        "stand {pitch:millimetres} apart"
    ),
    "diagnosis-no-length": N_(
        "impossible geometry: the inlet and outlet radii are equal, so length_mm is needed"
    ),
    "diagnosis-short-channel": N_(
        "impossible geometry: a channel {value:millimetres} long cannot join radii that are "
        "{limit:millimetres} apart"
    ),
    "diagnosis-wide-gap": N_(
        "impossible geometry: the gap {gap:millimetres} is over a tenth of the radius "
        "{radius:millimetres}"
    ),
    "diagnosis-beyond-rim": N_(
        "impossible geometry: the radius {value:millimetres} must be less than the impeller's "
        "outlet radius {limit:millimetres}"
    ),
    "diagnosis-too-rough": N_(
        "impossible geometry: the roughness {roughness:millimetres} is over a quarter of the "
        "channel's height {height:millimetres}"
    ),
    "diagnosis-no-head": N_(
        "impossible geometry: this stage gives no head curve; check the radii, angles and gaps"
    ),
    "diagnosis-stall": N_(
        "the pump needs {value:torque}, and the motor stalls at {limit:torque}; check the number "
        "of stages and the motor's rating"
    ),
    "diagnosis-no-load": N_("a sweep needs a column of motor current or of shaft power"),
    "diagnosis-sweep-numbers": N_(
        "every point of a sweep needs all its numbers; current, power, speed and frequency must "
        "be above zero"
    ),
    "diagnosis-many-points": N_(
        "the sweep has {count} points, over {most}; average the readings at each valve position"
    ),
    "diagnosis-few-points": N_(
        "too few points: the sweep has {count} distinct flows, and a diagnosis needs at least "
        "{least}"
    ),
    "diagnosis-narrow-span": N_(
        "too narrow a span of flow: {low:flow} to {high:flow}; a sweep must cover over "
        "{least:ratio} of its highest flow, so close the valve further"
    ),
    "diagnosis-flat-span": N_(
        "too narrow a span of flow: up to {high:flow} the head falls by less than {least:ratio}, "
        "so open the valve further"
    ),
    "diagnosis-no-overlap": N_(
        "too narrow a span of flow is common to both sweeps; take them over the same flows"
    ),
    "diagnosis-few-shared": N_(
        "too few points: the later sweep has {count} flows within the baseline's span, and a "
        "diagnosis needs at least {least}"
    ),
    "diagnosis-loads-differ": N_(
        "one sweep has only current and the other only power; both need the same"
    ),
    "diagnosis-speed-alone": N_(
        "{name} has a speed, and {other} a frequency that does not match it; give both the same "
        "quantity, or describe the unit"
    ),
    "diagnosis-other-unit": N_(
        'this is not a sweep of the unit "{name}": even calibrated, its model misses head by '
        "{head:ratio} and load by {load:ratio}; check the stages, the frequency and the motor's "
        "voltage"
    ),
    "diagnosis-one-sweep": N_("a baseline and at least one later sweep are needed"),
    "diagnosis-frequency-assumed": N_(
        "{name} states no supply frequency; {frequency:frequency} is assumed."
    ),
    "diagnosis-typical-motor": N_(
        "The sweeps differ in speed or voltage, and the current is converted as for a typical "
        "motor. A worn gland may go unseen; describe the unit to see it."
    ),
    "diagnosis-no-gland": N_("The unit's description has no gland, so its wear is not rated."),
    "diagnosis-resembles": N_("Wear would also explain the change: {part:term}."),
    "diagnosis-viscosities": N_(
        "The viscosity went from {before:viscosity} to {after:viscosity}, which changes the "
        "curves as much as wear does."
    ),
    "diagnosis-density-assumed": N_("{name} states no density or temperature; water is assumed."),
    "diagnosis-other-pump": N_('The serial numbers differ: "{before}" and "{after}".'),
    "diagnosis-other-stages": N_("The numbers of stages differ: {before} and {after}."),
    "diagnosis-reversed-dates": N_("The baseline {before} was taken after {after}."),
    "diagnosis-hidden": N_("An emergency is not ruled out: {part:term}."),
    "diagnosis-catalogue": N_(
        "The baseline is the catalogue's curve. A sound pump may differ from it by 5 % in head "
        "and 8 % in power, so only heavy wear can be seen."
    ),
    "diagnosis-unit-unused": N_(
        "The unit's description could not be used, so the wear is not rated."
    ),
    "diagnosis-unit-stages": N_(
        "The unit is described with {described} stages; the sweep's {count} are used."
    ),
    "diagnosis-voltages": N_(
        "for its frequency, the later voltage is {share:ratio} of the baseline's; read both on "
        "the same side of the transformer"
    ),
    "diagnosis-no-motor": N_("the sweeps have only current, and the unit has no motor"),
    "diagnosis-needs-well": N_(
        "the sweep has wellhead pressure in place of head; give the pump's depth and the "
        "liquid's level"
    ),
    "diagnosis-level": N_(
        "the liquid's level {level:length} must lie between the wellhead and the pump at "
        "{depth:length}"
    ),
    "diagnosis-poor-fit": N_(
        "The model follows the baseline only to {share:ratio}, so sizes of wear are rough."
    ),
    "diagnosis-at-bound": N_("A calibration factor stopped at its bound: {factor:term}."),
    "diagnosis-stray": N_(
        "{name}: the point at {flow:flow} is far from the rest, and is left out."
    ),
    "diagnosis-outside": N_("Points beyond the baseline's flows are left out: {count}."),
    "diagnosis-far-speed": N_(
        "The later sweep was taken at {share:ratio} of the baseline's speed; so far apart, a sound "
        "pump can look worn."
    ),
    "diagnosis-noisy": N_("The points scatter by {share:ratio}, which can hide wear."),
    "diagnosis-not-ruled-out": N_(
        "Wear past the allowable limit is not ruled out: {part:term}, up to {share:ratio}."
    ),
    "diagnosis-marginal": N_("The interval reaches the next zone: {part:term}, {zone:term}."),
}

TERMS = {
    "pump-worn-seal": N_("worn front seal"),
    "pump-worn-gland": N_("worn gland"),
    "pump-worn-blades": N_("worn blades"),
    "worn-front-seal": N_("worn front seal"),
    "worn-gland": N_("worn gland"),
    "worn-blades": N_("worn blades"),
    "part-front-seal": N_("front seal"),
    "part-gland": N_("gland"),
    "part-blades": N_("blades"),
    "measure-front-seal": N_("best efficiency"),
    "measure-gland": N_("packing pressure"),
    "measure-blades": N_("blade thickness"),
    "severity-none": N_("not seen"),
    "severity-allowable": N_("allowable wear"),
    "severity-warning": N_("past the allowable limit"),
    "severity-emergency": N_("emergency wear"),
    "action-none": N_("No action is needed."),
    "action-none-density": N_(
        "The density is not stated, and a liquid 4 % denser can hide a gland in an emergency. If "
        "the liquid is the same, no action is needed; if not, state the density of both sweeps."
    ),
    "if-same-density": N_("if the liquid's density is unchanged"),
    "if-same-liquid": N_("if the liquid is unchanged"),
    "confirm-density": N_(
        "The density is not stated, and a change of a few per cent can look like this wear. State"
        " the density of both sweeps before ordering that repair."
    ),
    "confirm-liquid": N_(
        "Wear fits better than another liquid, but does not rule one out. State the viscosity and"
        " the density of both sweeps before ordering a repair."
    ),
    "because-density": N_("the liquid's density is not stated, and may have changed"),
    "settle-density": N_(
        "State the density of both sweeps. If it is the same, check the meter of current or torque."
    ),
    "amount-front-seal": N_("best efficiency lost"),
    "amount-gland": N_("drag gone, of the power"),
    "amount-blades": N_("channels' section gained"),
    "because-liquid": N_("another liquid can explain the change"),
    "settle-liquid": N_(
        "Measure the viscosity and the density at both sweeps, or repeat the sweep in the "
        "baseline's liquid."
    ),
    "because-instruments": N_("the change looks like the error of one instrument"),
    "settle-instruments": N_(
        "Check the flowmeter, the pressure gauges and the meter of current or torque against a "
        "reference, measure the density, and repeat the sweep."
    ),
    "because-speed": N_("the change looks like another speed"),
    "settle-speed": N_("Measure the speed or the supply frequency at both sweeps."),
    "because-far-speed": N_("the speeds are too far apart to tell wear from their effect"),
    "settle-far-speed": N_("Repeat the sweep at the baseline's speed."),
    "because-stages": N_("head and load have changed in the same proportion"),
    "settle-stages": N_(
        "Check the number of working stages and the liquid's density, and repeat the sweep."
    ),
    "because-drag": N_("the load has risen at every flow, and the head has not changed"),
    "settle-drag": N_(
        "Measure the idle torque and the supply voltage. If they are as before, look for a "
        "rubbing bearing or washer."
    ),
    "because-unexplained": N_("the curves have changed, but not as any known wear changes them"),
    "settle-unexplained": N_(
        "Check the instruments, the liquid, the supply and the intake, and repeat the sweep. "
        "If the change stays, inspect the pump."
    ),
    "because-could-hide-emergency": N_("no wear is seen, but these data could hide an emergency"),
    "settle-could-hide-emergency": N_(
        "Repeat the sweep at the baseline's speed and voltage, with more points and with checked "
        "instruments, and state their accuracy. In place of a catalogue, use a test of this pump."
    ),
    "because-other-pump": N_("these are sweeps of two different pumps"),
    "settle-other-pump": N_(
        "Choose this pump's own baseline or the catalogue, or confirm that it is the same pump."
    ),
    "because-other-stages": N_("the sweeps are of different numbers of stages"),
    "settle-other-stages": N_(
        "Check the numbers of stages, or confirm that it is the same pump, rebuilt."
    ),
    "because-reversed-dates": N_("the baseline is later than the other sweep"),
    "settle-reversed-dates": N_("Swap the two sweeps, or confirm that this order is meant."),
    "action-unrated": N_("Describe the unit to learn how severe the wear is."),
    "action-allowable": N_("Keep the pump running, and take sweeps more often."),
    "action-warning": N_("Plan a repair, and take sweeps more often until then."),
    "action-emergency": N_("Stop the pump and pull it for repair."),
    "action-front-seal": N_(
        "Inspect the slit seals and replace their rings: further wear will collapse the head."
    ),
    "action-gland": N_("Replace the gland: the bearing may seize and the motor may flood."),
    "action-blades": N_(
        "Inspect the blades, and replace the impellers and diffusers: thin blades break, and the "
        "head then collapses."
    ),
    "factor-slip": N_("slip factor"),
    "factor-outlet_area": N_("impeller's outlet area"),
    "factor-shock_free_flow": N_("shock-free flow"),
    "factor-shock": N_("shock losses"),
    "factor-channel_losses": N_("friction and turns in the channels"),
    "factor-diffusion": N_("mixing in the diffuser"),
    "factor-disk": N_("friction of the disks"),
    "factor-recirculation": N_("recirculation"),
    "loss-useful": N_("useful power"),
    "loss-front_leak": N_("front seal's leak"),
    "loss-hub_leak": N_("hub seal's leak"),
    "loss-hydraulic": N_("hydraulic losses"),
    "loss-recirculation": N_("recirculation"),
    "loss-disk": N_("friction of the disks"),
    "loss-gland": N_("gland"),
    "loss-bearings": N_("bearings"),
}
