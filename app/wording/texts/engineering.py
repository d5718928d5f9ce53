"""Hydraulic losses and seal wear."""

from app.wording.language import N_

MESSAGES = {
    "engineering-needs-source": N_("is missing; state it, or take the stage from a type or a run"),
    "engineering-off-curve": N_(
        "{flow:flow} is outside the stage's curve, which runs from {first:flow} to {last:flow}"
    ),
    "engineering-no-head": N_("the stage's curve has no head at {flow:flow}"),
    "losses-efficiency": N_(
        "the efficiency {value:ratio} must be below the product of volumetric and mechanical "
        "efficiency, {limit:ratio}"
    ),
    "losses-needs-geometry": N_(
        "is needed to compute the smooth resistance; or give that directly "
        "(stage.smooth_resistance)"
    ),
    "losses-needs-channels": N_("needs the number of channels (geometry.channels)"),
    "losses-needs-length": N_("needs the channels' length (geometry.channel_length_mm)"),
    "losses-needs-roughness": N_("needs the present roughness (geometry.roughness_um)"),
    "losses-element-key": N_("does not apply to an element of this kind"),
    "losses-expansion-narrows": N_("an expansion cannot lead to a smaller area"),
    "losses-contraction-widens": N_("a contraction cannot lead to a larger area"),
    "losses-negative": N_(
        "The smooth resistance {value:.3f} exceeds the measured {limit:.3f}: check the channel "
        "area, the elements and the product of efficiencies."
    ),
    "losses-unlike-zone": N_(
        "A rough share of {share:ratio} is unusual for channels of this width: check the channel "
        "area."
    ),
    "losses-product-unusual": N_(
        "The product of efficiencies, {product:.3f}, is outside the usual 0.85 to 0.95."
    ),
    "losses-low-reynolds": N_(
        "The channels' Reynolds number is {reynolds:.0f}. The element formulas hold from 10 000, "
        "or from 3000 with Idelchik's corrections; below that they read low."
    ),
    "losses-remainder-large": N_(
        "The rough remainder is {ratio:.0f} times the wall friction of eq. 9. Most of it may not "
        "be friction, so the paper's gain from polishing is an upper bound."
    ),
    "losses-point-stated": N_("The head or efficiency stated is used in place of the curve's."),
    "losses-balance-simulated": N_("The product of efficiencies comes from a simulated stand."),
    "losses-elements-unused": N_(
        "The smooth resistance is given directly, so the listed elements are not used."
    ),
    "losses-no-area-changes": N_(
        "The network has no expansions or contractions. In the paper's stages they add about 1.5 "
        "to the smooth resistance."
    ),
    "losses-no-prediction": N_(
        "The predicted losses are negative or take the whole head, so no head or efficiency is "
        "given."
    ),
    "losses-turn-beyond": N_(
        "A turn of {angle:g}° is beyond the 45° to 90° that the paper covers."
    ),
    "losses-oval-tight": N_("Below r/b = 0.5 the turn keeps its corner, and nothing is gained."),
    "losses-oval-beyond": N_("The paper covers r/b up to 1.5, and advises 1.0 to 1.2."),
    "losses-roughness-beyond": N_(
        "The roughness is over 5 % of the hydraulic diameter, beyond the friction diagram."
    ),
    "wear-gap-size": N_(
        "the gap must be above zero and below the seal's radius, {limit:millimetres}"
    ),
    "wear-needs-curve": N_("needs the stage's head curve: take the stage from a type or a run"),
    "wear-flow-needs-curve": N_("another flow needs the stage's head curve, or a head of its own"),
    "wear-needs-k": N_("state K (3.8e-13 in the paper's test), or give measured gaps to fit it to"),
    "wear-lengths": N_("each time needs one gap; times: {times}, gaps: {gaps}"),
    "wear-start-differs": N_(
        "the gap at 0 h, {value:millimetres}, is not the new seal's {limit:millimetres}"
    ),
    "wear-shrinks": N_(
        "the gap shrinks from {limit:millimetres} to {value:millimetres} at {hours:g} h; wear can "
        "only widen it"
    ),
    "wear-no-sand": N_("K cannot be fitted to a test with a sand concentration of zero"),
    "wear-none-measured": N_("the measured gaps show no wear, so K cannot be fitted"),
    "wear-k-given": N_(
        "K is stated, not fitted: its uncertainty is unknown, and the case is compared with the "
        "paper's test."
    ),
    "wear-k-overrides": N_(
        "K is stated, so the measured gaps are only compared with the forecast."
    ),
    "wear-no-uncertainty": N_(
        "These gaps cannot show the uncertainty of K: measure more, or state their error."
    ),
    "wear-poor-fit": N_("The model misses a measured gap by {miss:millimetres}: K is unreliable."),
    "wear-laminar": N_(
        "The flow in the gap is laminar (Re = {reynolds:.0f}, below 2300). The leakage allows for "
        "that, but the law of wear was found in turbulent flow."
    ),
    "wear-test-apart": N_(
        "The gaps were measured under other conditions: {speed:speed}, head {head:length}, new "
        "gap {gap:millimetres}, {sand:g} kg/m³ of {particle:millimetres} sand."
    ),
    "wear-k-unusual": N_(
        "K is {ratio:.3g} times the paper's. Check that the gaps were measured under the "
        "conditions stated for them."
    ),
    "wear-high-reynolds": N_(
        "Re in the gap reaches {reynolds:.0f}, beyond the 100 000 of the friction formula."
    ),
    "wear-runs-away": N_("The seal wears away entirely before the end of the forecast."),
    "wear-gap-not-thin": N_(
        "The gap reaches {gap:millimetres} and is no longer a narrow slit: the model does not hold "
        "there."
    ),
    "wear-past-measured": N_(
        "The gap reaches {gap:millimetres}; K rests on gaps up to {widest:millimetres}."
    ),
    "wear-other-regime": N_(
        "The test did not cover both jamming and free particles, so the forecast rests on the "
        "assumed tenfold step between them."
    ),
    "wear-past-curve": N_(
        "With the leakage the impeller works beyond the curve's end, {flow:flow}: the head is "
        "extrapolated."
    ),
    "wear-off-curve": N_(
        "The wear is driven by the stated head, {head:length}; the head loss is read from the "
        "curve, which gives {curve:length}."
    ),
    "wear-unlike-test": N_("{quantity:term} is {ratio:.3g} times that of the test behind K."),
}

TERMS = {
    "losses-narrow": N_("narrow channels"),
    "losses-intermediate": N_("intermediate width"),
    "losses-wide": N_("wide channels"),
    "losses-rectangular": N_("rectangular section"),
    "losses-oval": N_("oval section"),
    "losses-inlet_turn": N_("impeller inlet turn δ₁"),
    "losses-sharp_turn": N_("sharp peripheral turn δ₂₁"),
    "losses-return_turn": N_("diffuser inlet turn δ₂₂"),
    "losses-outlet_turn": N_("diffuser outlet turn δ₃"),
    "losses-oval_turn": N_("oval peripheral turn δ₂"),
    "losses-diagonal_passage": N_("diagonal passage"),
    "losses-channel_friction": N_("friction in the channels"),
    "losses-sharp-turn": N_("sharp turn"),
    "losses-rounded-turn": N_("rounded turn"),
    "losses-expansion": N_("sudden expansion"),
    "losses-contraction": N_("sudden contraction"),
    "losses-friction": N_("duct friction"),
    "losses-given": N_("given resistance"),
    "wear-velocity": N_("The velocity in the gap"),
    "wear-concentration": N_("The sand concentration"),
    "wear-particle": N_("The particle size"),
    "wear-viscosity": N_("The liquid's viscosity"),
}
