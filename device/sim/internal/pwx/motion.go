package pwx

import (
	"cmp"
	"errors"
	"math"

	"stagewright/device/sim/internal/mech"
)

const (
	creepSpeed = 0.1 // rev/s, of TEST and the end of homing

	// mostEvents bounds one advance. A program that needs more loses the rest of the time.
	mostEvents = 100_000
)

type motionKind int

const (
	resting motionKind = iota
	preset
	running // in continuous mode
	homing
	braking
)

// motion is the move under way, in steps and seconds.
type motion struct {
	Kind          motionKind
	Direction     float64 // +1 is CW
	Speed         float64 // to be reached
	Ramps         mech.Ramps
	IgnoresLimits bool

	// A preset move.
	Target                                       float64
	SecondSpeed, SecondDistance, TriggerDistance float64
	TriggerStops                                 bool

	// A continuous move.
	Dwell   float64 // seconds left of a CTM
	Trigger int     // the input that a CTR waits for, or 0

	Phase homingPhase
}

func (d *drive) moving() bool { return d.Motion.Kind != resting }

// begin starts a motion at rev/s. GH and TEST run at power-up, so they need no A.
func (d *drive) begin(kind motionKind, direction, speed float64) {
	gain := cmp.Or(d.Move.Acceleration, steepestRamp)
	loss := cmp.Or(d.Move.Deceleration, gain)
	d.AtLimit = false
	d.Motion = motion{
		Kind: kind, Direction: direction, Speed: speed * d.resolution(),
		Ramps: mech.Ramps{Acceleration: gain * d.resolution(), Deceleration: loss * d.resolution()},
	}
}

func (d *drive) startMove() error {
	r := &d.Move
	switch {
	case d.moving():
		return errMoving
	case r.Speed == 0 || r.Acceleration == 0:
		return errors.New("the speed or the ramp is 0; send V and A first")
	case r.Mode == continuous && r.Reversed:
		d.begin(running, -1, r.Speed)
	case r.Mode == continuous:
		d.begin(running, 1, r.Speed)
	default:
		d.startPreset()
	}
	r.SecondSpeed, r.SecondDistance, r.TriggerDistance, r.TriggerStops = 0, 0, 0, false
	return nil
}

func (d *drive) startPreset() {
	r, m := &d.Move, &d.Motion
	distance := r.Distance
	if r.Mode == absolute {
		distance -= d.Counter.Position
	}
	d.begin(preset, math.Copysign(1, distance), r.Speed)
	m.Target, m.TriggerDistance, m.TriggerStops = d.Counter.Position+distance, r.TriggerDistance, r.TriggerStops
	if r.Mode == incremental && r.SecondSpeed > 0 {
		m.SecondSpeed, m.SecondDistance = r.SecondSpeed*d.resolution(), r.SecondDistance
	}
}

func (d *drive) startTest() error {
	if d.moving() {
		return errMoving
	}
	d.begin(running, 1, creepSpeed)
	d.Motion.IgnoresLimits = true
	return nil
}

// override is VC and AC.
func (d *drive) override(c command) error {
	if d.Motion.Kind != running {
		return errors.New("the motor is not running in continuous mode")
	}
	d.change(c)
	return nil
}

func (d *drive) change(c command) {
	m, steps := &d.Motion, c.value*d.resolution()
	switch c.name {
	case "CV", "VC":
		m.Speed = steps
	case "CA", "AC":
		m.Ramps = mech.Ramps{Acceleration: steps, Deceleration: steps}
	case "CTM":
		m.Dwell = c.value
	case "CTR":
		m.Trigger = c.digit()
	case "CO":
		d.Settings.set(c)
	}
}

// stop is S.
func (d *drive) stop() {
	d.Work, d.Move.Distance = work{}, distanceAfterStop
	if d.moving() {
		d.Motion.Kind = braking
	}
}

// halt ends a motion without a ramp, on a whole step.
func (d *drive) halt() {
	if !d.moving() {
		return
	}
	step := math.Round(d.Counter.Position)
	d.turnShaft(step - d.Counter.Position)
	d.Motion, d.Counter, d.Rested = motion{}, mech.Profile{Position: step}, 0
	if !d.Settings.DoneOff {
		d.say("DN")
	}
}

func (d *drive) haltAtLimit(side mech.Side) {
	if d.Motion.Kind == preset {
		d.Move.Distance = 0
	}
	d.Work, d.AtLimit = work{Definition: d.Work.Definition}, true
	d.say([...]string{mech.Negative: "L-", mech.Positive: "L+"}[side])
	d.halt()
}

// turnShaft moves the stage, unless the motor has no current. The counter runs either way.
func (d *drive) turnShaft(steps float64) {
	if !d.Settings.ShutDown {
		d.Slide.Move(steps)
	}
}

// steady reports whether a continuous move is ready for its next change.
func (d *drive) steady() bool {
	m := &d.Motion
	return m.Kind == running && d.Counter.Velocity == m.Direction*m.Speed &&
		m.Dwell == 0 && (m.Trigger == 0 || d.triggered(m.Trigger))
}

func (d *drive) moveComplete() bool { return !d.moving() || d.steady() && len(d.Work.Changes) == 0 }

// advance goes from event to event until the seconds are used up and nothing more is due.
func (d *drive) advance(seconds float64) {
	for range mostEvents {
		if d.react() || d.proceed() || d.scan() {
			continue
		}
		if seconds <= 0 {
			return
		}
		seconds -= d.pass(seconds)
	}
}

// react lets the motion answer its switches and goals, and reports whether it changed.
func (d *drive) react() bool {
	m := &d.Motion
	side := mech.SideAhead(cmp.Or(d.Counter.Velocity, m.Direction))
	standing := d.Counter.Velocity == 0
	switch {
	case m.Kind == resting:
		return false
	case m.Kind == preset && standing && math.Abs(m.Target-d.Counter.Position) <= mech.Tolerance,
		m.Kind == braking && standing,
		m.Kind == running && standing && m.Speed == 0:
		d.halt()
	case m.Kind == homing:
		return d.reactHoming(side)
	case d.stoppedBy(side) && !m.IgnoresLimits:
		d.haltAtLimit(side)
	case m.Kind == preset && m.TriggerStops && d.triggered(1):
		m.Kind = braking
	case m.Kind == preset && m.TriggerDistance > 0 && d.triggered(1):
		m.Target = math.Round(d.Counter.Position) + m.Direction*m.TriggerDistance
		m.TriggerDistance, m.SecondDistance = 0, 0
	case m.SecondDistance > 0 && math.Abs(m.Target-d.Counter.Position) <= m.SecondDistance+mech.Tolerance:
		m.Speed, m.SecondDistance = m.SecondSpeed, 0
	case d.steady() && len(d.Work.Changes) > 0:
		c, _ := parse(d.Work.Changes[0])
		m.Trigger, d.Work.Changes = 0, d.Work.Changes[1:]
		d.change(c)
	default:
		return false
	}
	return true
}

// pass lets time go by, at most until the next event, and returns how much.
func (d *drive) pass(seconds float64) float64 {
	timers := []*float64{&d.Work.Delay, &d.Motion.Dwell, &d.Selector.Settling}
	if p := d.Work.Program; p != nil {
		timers = append(timers, &p.Jumping)
	}
	for _, left := range timers {
		if *left > 0 {
			seconds = min(seconds, *left)
		}
	}
	if d.moving() {
		segment, length := d.nextSegment()
		var steps float64
		seconds, steps = d.Counter.Follow(segment, seconds, min(length, d.distanceToSwitch(segment.Direction)))
		d.turnShaft(steps)
	} else {
		d.Rested += seconds
	}
	for _, left := range timers {
		*left = max(0, *left-seconds)
	}
	return seconds
}

// nextSegment also returns how many steps the segment holds good for.
func (d *drive) nextSegment() (mech.Segment, float64) {
	m, length := &d.Motion, math.Inf(1)
	switch m.Kind {
	case braking:
		return d.Counter.AtVelocity(0, m.Ramps), length
	case running, homing:
		return d.Counter.AtVelocity(m.Direction*m.Speed, m.Ramps), length
	}
	target := m.Target
	if m.SecondDistance > 0 {
		// Aim at a halt just so far beyond the second part's start that it is entered at its speed.
		brakingDistance := m.SecondSpeed * m.SecondSpeed / (2 * m.Ramps.Deceleration)
		target -= m.Direction * max(0, m.SecondDistance-brakingDistance)
		length = math.Abs(m.Target-d.Counter.Position) - m.SecondDistance
	}
	segment, _ := d.Counter.Toward(target, m.Speed, m.Ramps)
	return segment, length
}
