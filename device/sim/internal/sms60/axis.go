package sms60

import (
	"math"

	"stagewright/device/sim/internal/mech"
)

const (
	microsteps = 25
	speedUnit  = 11.0592e6 / 262144 // microsteps/s for a speed of 1

	// startStopSpeed is the most that a motor follows without a ramp: 400 full steps/s.
	startStopSpeed = 237

	// slipCounts is how far a rotor that falls out of step jumps: four full steps.
	slipCounts = 4 * microsteps
)

// The bits of LS and LM.
const (
	minStop = 1 << iota
	maxStop
	minDec
	maxDec
	referenceSwitch
)

// The limit switches of each mech.Side.
var (
	stopSwitch = [2]int{minStop, maxStop}
	decSwitch  = [2]int{minDec, maxDec}
)

// axis is one module with its motor and stage.
type axis struct {
	Values  values
	Profile mech.Profile // its position is the counter, which may run past 24 bits during a motion
	Motion  motion
	Slide   mech.Slide

	Enabled    bool // MON
	Stalled    bool // the rotor has lost the field, until the steps stop
	Referenced bool
	Hysteresis int
}

func (a *axis) moving() bool { return a.Motion.Kind != resting }

// commanded leaves out the joystick, for which the reports have no sign.
func (a *axis) commanded() bool { return a.moving() && a.Motion.Kind != steered }

// counter wraps at 24 bits.
func (a *axis) counter() int {
	const span = topCount - lowestCount + 1
	count := math.Round(a.Profile.Position)
	return int(count - span*math.Floor((count-lowestCount)/span))
}

// actuated returns the bits of LS whose inputs are at the level that LM calls active.
// Each switch of the stage is wired to all inputs of its end.
func (a *axis) actuated() int {
	high := 0
	if a.Slide.High(mech.Negative) {
		high |= minStop | minDec | referenceSwitch
	}
	if a.Slide.High(mech.Positive) {
		high |= maxStop | maxDec
	}
	return (high ^ a.Values["LM"]) & a.Values["LS"]
}

func (a *axis) atLimit(side mech.Side) bool {
	return a.actuated()&(stopSwitch[side]|decSwitch[side]) != 0
}

// enable is MON. A motor cannot catch up with a field that already turns fast.
func (a *axis) enable() {
	a.Stalled = a.Stalled || !a.Enabled && a.tooFastForNoRamp()
	a.Enabled = true
}

func (a *axis) tooFastForNoRamp() bool {
	return math.Abs(a.Profile.Velocity) > startStopSpeed*speedUnit
}

func (c *Controller) powered(a *axis) bool { return a.Enabled && !c.EmergencyStop }

// driven reports whether the slide follows the counter.
func (c *Controller) driven(a *axis) bool { return c.powered(a) && !a.Stalled }

// haltAbruptly ends the steps with the one under way. Above the start-stop
// speed, the rotor slips on uncounted: the faster, the farther.
func (a *axis) haltAbruptly(driven bool) {
	position := math.Round(a.Profile.Position)
	direction := math.Copysign(1, a.Profile.Velocity)
	if a.Profile.Velocity != 0 {
		position = direction * math.Ceil(direction*a.Profile.Position-mech.Tolerance)
	}
	distance := position - a.Profile.Position
	if a.tooFastForNoRamp() {
		distance += direction * slipCounts * math.Floor(math.Abs(a.Profile.Velocity)/(startStopSpeed*speedUnit))
	}
	if driven {
		a.Slide.Move(distance)
	}
	a.Profile, a.Stalled = mech.Profile{Position: position}, false
}

// finish ends the motion of an axis that has halted.
func (a *axis) finish() {
	a.Profile.Position, a.Motion = float64(a.counter()), motion{}
}
