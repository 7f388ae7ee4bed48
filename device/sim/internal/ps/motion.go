package ps

import (
	"cmp"
	"math"

	"stagewright/device/sim/internal/mech"
)

// mostEvents bounds the cost of a gap in which a follow-up control hunts. Time beyond them is lost.
const mostEvents = 1 << 17

// phase is what the profile generator is doing. One state can span several.
type phase string

const (
	resting      phase = ""
	positioning  phase = "positioning"
	settling     phase = "settling" // a DC motor on its way into INPOSWND
	running      phase = "running"  // velocity mode
	stopping     phase = "stopping" // on the usual ramp
	braking      phase = "braking"  // on EDACC, after a brake switch or a software limit
	freeing      phase = "freeing"
	approaching  phase = "approaching" // the reference switch
	leaving      phase = "leaving"
	returning    phase = "returning" // to a cam that was overrun while braking
	seekingIndex phase = "seeking index"
	tracing      phase = "tracing"    // the path table
	curving      phase = "curving"    // along an S-curve
	steered      phase = "steered"    // by the joystick
	measuring    phase = "measuring"  // at rest, before the scale is read
	correcting   phase = "correcting" // by the scale
)

// motion is the command that an axis is carrying out.
type motion struct {
	Phase   phase
	Seconds float64   // since the start, for ATOT
	Target  float64   // counter value to reach; the slide's position when seeking the index
	Settled float64   // seconds within INPOSWND
	Side    mech.Side // of the switch that is approached or left

	ReferenceMode   int64
	SecondLeg       bool    // of reference modes 6 and 7
	FirstEdge       float64 // counter value at the end of the first leg
	FirstIncrements float64 `json:",omitempty"` // the same on the scale

	// Counts/s and counts/s² that the controller has worked out, for LIGO or a line of a path.
	Speed, Ramp float64 `json:",omitempty"`

	Path     pathRun  `json:",omitzero"`
	Curve    curve    `json:",omitzero"`
	FollowUp followUp `json:",omitzero"`
	Stick    int      `json:",omitempty"` // index of sticks
}

func (a *axis) startPositioning() error {
	if a.State != ready {
		return errWrongState
	}
	destination, err := a.destination(a.commanded(), a.RAM["PSET"])
	if err != nil {
		return err
	}
	a.moveTo(destination)
	return nil
}

func (a *axis) changeTarget(value int64) error {
	if a.State != trapezoid || a.interpolates() || (a.Motion.Phase != positioning && a.Motion.Phase != settling) {
		return errWrongState
	}
	destination, err := a.destination(int64(a.Motion.Target), value)
	if err != nil {
		return err
	}
	a.RAM["PSET"], a.Motion.Target = value, destination
	a.Motion.Phase, a.Motion.Settled = positioning, 0
	return nil
}

// destination reads value as ABSOL or RELAT says.
func (a *axis) destination(lastTarget, value int64) (float64, error) {
	if a.RAM[relativeMode] == 1 {
		value += lastTarget
	}
	if value < math.MinInt32 || value > math.MaxInt32 {
		return 0, errRange
	}
	return float64(value), nil
}

func (a *axis) startVelocityMode() error {
	if a.State != ready && (a.State != velocityMode || a.Motion.Phase == braking) {
		return errWrongState
	}
	a.State, a.Motion = velocityMode, motion{Phase: running}
	return nil
}

func (a *axis) stop() {
	if a.moving() && a.Motion.Phase != braking {
		a.Motion.Phase = stopping
	}
}

// halt ends the motion on the spot, on a whole count.
func (a *axis) halt(next state) {
	a.profileMoved(math.Round(a.Profile.Position) - a.Profile.Position)
	a.Profile = mech.Profile{Position: float64(a.commanded())}
	a.State, a.Motion = next, motion{}
}

// advance lets time pass.
func (a *axis) advance(seconds float64) {
	if a.Motor != motorDC {
		a.advanceProfile(seconds)
		return
	}
	// No time may be dropped on a path, or the axis would fall behind the others.
	for ; a.Motion.Phase == tracing && seconds > exactSeconds; seconds -= exactSeconds {
		a.advanceServo(exactSeconds)
	}
	a.advanceServo(seconds)
}

// advanceProfile goes from one event to the next: the end of a ramp, a switch
// edge, a software limit, an index pulse or the timeout. It returns the way ahead.
func (a *axis) advanceProfile(seconds float64) mech.Segment {
	for events := 0; a.moving() && events < mostEvents; events++ {
		segment, ok := a.nextSegment()
		if !ok || a.supervise(segment.Direction) {
			continue
		}
		if seconds <= 0 {
			return segment
		}
		elapsed, distance := a.Profile.Follow(segment,
			min(seconds, a.secondsToTimeout()), a.distanceToEvent(segment.Direction))
		a.profileMoved(distance)
		a.Motion.Seconds += elapsed
		seconds -= elapsed
	}
	return mech.Standstill()
}

// nextSegment returns the way ahead in the present phase. If the phase is
// over, it enters the next one and reports false.
func (a *axis) nextSegment() (mech.Segment, bool) {
	switch a.Motion.Phase {
	case positioning:
		segment, ok := a.Profile.Toward(a.Motion.Target, cmp.Or(a.Motion.Speed, a.velocity("PVEL")), a.usualRamps())
		if !ok {
			a.arrive()
		}
		return segment, ok
	case tracing:
		return a.nextPathSegment()
	case curving:
		return a.nextCurveSegment()
	case measuring, correcting:
		return a.nextFollowUpSegment()
	case steered:
		return a.Profile.AtVelocity(a.unit.deflection(a.Motion.Stick)*a.velocity("JVEL"), a.usualRamps()), true
	case settling:
		return mech.Standstill(), true
	case running:
		return a.Profile.AtVelocity(a.velocity("VVEL"), a.usualRamps()), true
	case stopping:
		return a.slowDown(a.usualRamps(), ready)
	case braking:
		return a.slowDown(a.ramps("EDACC"), atBrakeSwitch)
	case freeing:
		if !a.needsFreeing(a.Motion.Side) {
			a.Motion.Phase = stopping
			return mech.Segment{}, false
		}
		return a.Profile.AtVelocity(-a.Motion.Side.Direction()*a.velocity("FVEL"), a.usualRamps()), true
	default:
		return a.nextReferenceSegment()
	}
}

// arrive ends a move, unless the scale has a say or INPOSMOD makes it wait for the motor.
func (a *axis) arrive() {
	switch {
	case a.followsUp():
		a.awaitReading()
	case a.Motor == motorDC && a.RAM["INPOSMOD"] == 1:
		a.Motion.Phase = settling
	default:
		a.halt(ready)
	}
}

func (a *axis) slowDown(r mech.Ramps, atRest state) (mech.Segment, bool) {
	if a.Profile.Velocity == 0 {
		a.halt(atRest)
		return mech.Segment{}, false
	}
	return a.Profile.AtVelocity(0, r), true
}

// usualRamps returns those of the present kind of motion. An S-curve is symmetrical.
func (a *axis) usualRamps() mech.Ramps {
	switch {
	case a.State == joystickMode:
		return mech.Even(a.acceleration("JOYACC"))
	case a.onSCurve():
		return a.ramps("ACC")
	case a.State == onPath:
		return mech.Even(a.acceleration("IACC"))
	case a.interpolates():
		return mech.Even(a.Motion.Ramp)
	}
	return a.ramps("DACC")
}

func (a *axis) secondsToTimeout() float64 {
	endless := a.State == velocityMode || a.State == onPath || a.State == joystickMode || a.Motion.FollowUp.Holding
	if a.RAM["ATOT"] == 0 || endless {
		return math.Inf(1)
	}
	return float64(a.RAM["ATOT"])/1000 - a.Motion.Seconds
}

// distanceToEvent returns how far the profile can go in one piece. A DC motor
// meets the marks on the stage by itself, cycle by cycle.
func (a *axis) distanceToEvent(direction float64) float64 {
	distance := a.distanceToSoftLimit(direction)
	if a.Motor == motorDC {
		return distance
	}
	return min(distance, a.distanceToMark(direction), a.distanceToLagLimit(direction))
}

func (a *axis) distanceToSoftLimit(direction float64) float64 {
	low, high := a.softLimit(mech.Negative), a.softLimit(mech.Positive)
	return mech.DistanceAhead(a.Profile.Position, direction, low-1, low, high, high+1)
}

// distanceToMark returns how far the slide is from a switch edge, a hard stop
// or the index pulse that it seeks.
func (a *axis) distanceToMark(direction float64) float64 {
	distance := a.distanceToEdge(direction)
	if a.Motion.Phase == seekingIndex && !a.Slide.Blocked(mech.SideAhead(direction)) {
		distance = min(distance, mech.DistanceAhead(a.Slide.Unwrapped(), direction, a.Motion.Target))
	}
	return distance
}
