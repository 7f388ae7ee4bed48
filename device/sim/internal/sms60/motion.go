package sms60

import (
	"math"

	"stagewright/device/sim/internal/mech"
)

// rampUnit is the microsteps/s² for an ACC of 1. The manual gives no formula; with
// this one, its recommended values give ramps of the 0.1 to 2 s that it asks for.
const rampUnit = 1000 * speedUnit

const (
	// edgesPerLap is more than a slide meets on its whole travel, or a table in one turn.
	edgesPerLap = 8

	// mostSegments bounds the work of catching up. No motion comes near it.
	mostSegments = 1000
)

type motionKind int

const (
	resting     motionKind = iota
	positioning            // GO
	turning                // VGO

	// These have no ramps.
	freeing // EFREE
	// The four legs of a reference run (2.8).
	seeking
	releasing
	returning
	approaching

	steered // by the joystick
)

type motion struct {
	Kind    motionKind
	Speed   int     // signed, except in positioning
	Target  float64 // of positioning
	Braking bool    // after STP or a DEC switch

	// LimitReported keeps one DEC switch from setting LIMIT again while the axis brakes.
	LimitReported bool

	// Of a reference run: the counts x1 and x2, and whether it is of type 2.
	Tripped, Released float64
	Zeroes            bool
}

func (m motion) ramped() bool { return m.Kind == positioning || m.Kind == turning }

func (a *axis) startPositioning() error {
	if a.moving() {
		return errAxisMoves
	}
	target := float64(a.Values["SET"])
	if a.Values["MOD"] == 0 {
		target += a.Profile.Position
	}
	a.Motion = motion{Kind: positioning, Speed: a.Values["VEL"], Target: target}
	return nil
}

// startFreeing does nothing unless exactly one end is actuated (2.3).
func (a *axis) startFreeing() error {
	if a.moving() {
		return errAxisMoves
	}
	switch low, high := a.atLimit(mech.Negative), a.atLimit(mech.Positive); {
	case low && !high:
		a.startWithoutRamp(freeing, a.Values["FVEL"])
	case high && !low:
		a.startWithoutRamp(freeing, -a.Values["FVEL"])
	}
	return nil
}

func (a *axis) startWithoutRamp(kind motionKind, speed int) {
	a.Motion.Kind, a.Motion.Speed = kind, speed
	a.Profile.Velocity = float64(speed) * speedUnit
	a.Stalled = a.tooFastForNoRamp()
}

// run lets the axis with that index move for so many seconds, from event to event.
func (c *Controller) run(index int, seconds float64) {
	a := &c.Axes[index]
	edges, direction := 0, 0.0
	for range mostSegments {
		segment, length, goesOn := c.nextSegment(index)
		if !goesOn || seconds <= 0 {
			return
		}
		if segment.Direction != direction {
			edges, direction = 0, segment.Direction
		}
		// A table that has made a whole turn unhindered will make any number of them.
		toEdge := math.Inf(1)
		if c.driven(a) && edges <= edgesPerLap {
			toEdge = a.Slide.DistanceToEdge(direction)
		}
		elapsed, distance := a.Profile.Follow(segment, seconds, min(length, toEdge))
		if c.driven(a) {
			a.Slide.Move(distance)
		}
		if math.Abs(distance) >= toEdge {
			edges++
		}
		seconds -= elapsed
	}
}

// nextSegment reacts to the switches, and returns what the axis does next and
// for how many counts at most. It reports false once the axis rests.
func (c *Controller) nextSegment(index int) (segment mech.Segment, length float64, goesOn bool) {
	a := &c.Axes[index]
	length = math.Inf(1)
	switch {
	case !a.moving():
		return segment, 0, false
	case a.Motion.ramped():
		segment, goesOn = c.rampedSegment(a)
	case a.Motion.Braking:
	case a.Motion.Kind == freeing:
		goesOn = c.stillFreeing(a)
	case a.Motion.Kind == steered:
		goesOn = c.stillSteered(a)
	default:
		length, goesOn = c.referenceLeg(index)
	}
	switch {
	case !goesOn:
		a.haltAbruptly(c.driven(a))
		a.finish()
	case !a.Motion.ramped():
		a.Profile.Velocity = float64(a.Motion.Speed) * speedUnit
		segment = a.Profile.AtVelocity(a.Profile.Velocity, mech.Ramps{})
	}
	return segment, length, goesOn
}

// rampedSegment heeds only the switches of the end that the axis moves toward (2.7.4).
func (c *Controller) rampedSegment(a *axis) (mech.Segment, bool) {
	segment, goesOn := a.plannedSegment()
	side := mech.SideAhead(segment.Direction)
	if !goesOn || !a.atLimit(side) {
		return segment, goesOn
	}
	if a.actuated()&stopSwitch[side] != 0 {
		c.Limit, a.Referenced = true, false
		return segment, false
	}
	if !a.Motion.LimitReported {
		c.Limit, a.Motion.LimitReported = true, true
	}
	a.Motion.Braking = true
	return a.plannedSegment()
}

func (a *axis) plannedSegment() (mech.Segment, bool) {
	rate := float64(a.Values["ACC"]) * rampUnit
	ramps, speed := mech.Ramps{Acceleration: rate, Deceleration: rate}, float64(a.Motion.Speed)*speedUnit
	switch {
	case a.Motion.Braking:
		return a.Profile.AtVelocity(0, ramps), a.Profile.Velocity != 0
	case a.Motion.Kind == turning:
		return a.Profile.AtVelocity(speed, ramps), true
	}
	return a.Profile.Toward(a.Motion.Target, speed, ramps)
}

func (c *Controller) stillFreeing(a *axis) bool {
	ahead := mech.SideAhead(float64(a.Motion.Speed))
	if !a.atLimit(ahead.Opposite()) {
		return false
	}
	c.Limit = c.Limit || a.atLimit(ahead)
	return !a.atLimit(ahead)
}
