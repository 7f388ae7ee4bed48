package ps

import (
	"math"

	"stagewright/device/sim/internal/mech"
)

// The cost of a long gap is bounded by skipping the stretches in which a servo
// only goes on as it did.
const (
	calmCycles   = 4096    // computed after a change in the motion, for the loop to respond
	resumeCycles = 1024    // computed after a skip
	exactSeconds = 1       // computed at the end of a gap
	mostCycles   = 1 << 17 // computed in one gap; time beyond them is lost

	// A skip along a ramp is this short, in turns/s, so that the loop can keep up.
	largestSpeedChange = mech.NoLoadSpeed / 50
)

// course is the kind of stretch that a profile is on.
type course struct {
	phase                   phase
	direction, acceleration float64
}

// pace watches a servo through one gap.
type pace struct {
	course course
	output float64

	cycles int // in all
	calm   int // on this course
	pinned int // at the same limit of the output
}

// shorten is called after each cycle with the seconds still to go. It returns
// those that are left after a skip, if one is due.
func (p *pace) shorten(a *axis, g gains, ahead mech.Segment, seconds float64) float64 {
	if seconds <= exactSeconds {
		return seconds
	}
	p.cycles, p.calm, p.pinned = p.cycles+1, p.calm+1, p.pinned+1
	if now := (course{a.Motion.Phase, ahead.Direction, ahead.Acceleration()}); now != p.course {
		p.course, p.calm = now, 0
	}
	if output := a.Servo.Filter.Output; output != p.output || math.Abs(output) < g.maxOutput {
		p.output, p.pinned = output, 0
	}
	switch {
	case p.cycles >= mostCycles:
		return exactSeconds
	case p.calm < calmCycles || !a.powered():
		return seconds
	}
	p.calm -= resumeCycles
	follows := p.pinned < resumeCycles && g.kp > 0 && a.encoderSense() == 1 &&
		!a.Slide.Blocked(mech.SideAhead(ahead.Direction))
	return seconds - a.skip(ahead, seconds-exactSeconds, follows)
}

// skip jumps over at most so many seconds, up to the next event, and returns
// how many. A motor that follows the profile keeps its error; any other keeps its speed.
func (a *axis) skip(ahead mech.Segment, seconds float64, follows bool) float64 {
	m, rotor := &a.Motion, &a.Servo.Rotor
	if a.moving() {
		seconds = min(seconds, a.secondsToTimeout())
	}
	inWindow := m.Phase == settling && m.Settled >= resumeCycles*a.cycle()
	if inWindow {
		seconds = min(seconds, a.secondsToSettle())
	}
	room, velocity := a.distanceToSoftLimit(ahead.Direction), a.trueVelocity()
	switch {
	case follows:
		room = min(room, a.distanceToMark(ahead.Direction))
		seconds = min(seconds, largestSpeedChange*a.Slide.CountsPerTurn/math.Abs(ahead.Acceleration()))
	case velocity*ahead.Direction > 0:
		seconds = min(seconds, a.distanceToMark(ahead.Direction)/math.Abs(velocity))
	}
	if !follows {
		seconds = a.secondsToLagEvent(ahead, velocity, seconds)
	}
	if seconds <= 0 {
		return 0
	}

	before := a.Profile.Velocity
	seconds, distance := a.Profile.Follow(ahead, seconds, room)
	a.profileMoved(distance)
	if follows {
		rotor.Speed += (a.Profile.Velocity - before) / a.Slide.CountsPerTurn
		a.motorMoved(distance)
	} else {
		a.motorMoved(velocity * seconds)
	}
	if a.moving() {
		m.Seconds += seconds
	}
	if inWindow {
		m.Settled += seconds
	}
	return seconds
}

// secondsToLagEvent returns for how much of the given time a motor can keep its
// velocity before the following error changes sign or exceeds MXPOSERR.
func (a *axis) secondsToLagEvent(ahead mech.Segment, velocity, seconds float64) float64 {
	uneventful := func(t float64) bool {
		profile := a.Profile
		t, distance := profile.Follow(ahead, t, math.Inf(1))
		lag := a.Lag + distance - velocity*t*a.encoderSense()
		return lag*a.Lag >= 0 && math.Abs(lag) < a.lagLimit()
	}
	if uneventful(seconds) {
		return seconds
	}
	early, late := 0.0, seconds
	for late-early > a.cycle() {
		if middle := (early + late) / 2; uneventful(middle) {
			early = middle
		} else {
			late = middle
		}
	}
	return early
}
