package ps

import (
	"errors"
	"math"

	"stagewright/device/sim/internal/mech"
)

// servo is the position loop of an axis with a DC motor.
type servo struct {
	Rotor   mech.Rotor
	Filter  filter
	Elapsed float64 // seconds of the present cycle

	peakOutput float64
}

// advanceServo lets time pass cycle by cycle, as far as something happens.
func (a *axis) advanceServo(seconds float64) {
	s, g, cycle := &a.Servo, a.gains(), a.cycle()
	var p pace
	a.advanceProfile(0) // a command may have given it something to react to
	for seconds > 0 && !a.standsStill(g) {
		rest := max(0, cycle-s.Elapsed)
		step := min(seconds, rest)
		a.driveMotor(step)
		ahead := a.advanceProfile(step)
		seconds -= step
		if step < rest {
			s.Elapsed += step
			return
		}
		s.Elapsed = 0
		a.closeLoop(g, cycle)
		seconds = p.shorten(a, g, ahead, seconds)
	}
}

func (a *axis) driveMotor(seconds float64) {
	rotor := &a.Servo.Rotor
	var turns float64
	if a.powered() {
		turns = rotor.Run(a.Servo.Filter.Output/100, seconds)
	} else {
		turns = rotor.Coast(seconds)
	}
	a.motorMoved(turns * a.Slide.CountsPerTurn)
}

func (a *axis) motorMoved(counts float64) {
	a.Lag -= a.Slide.Move(counts) * a.encoderSense()
	if rotor := &a.Servo.Rotor; a.Slide.Blocked(mech.SideAhead(rotor.Speed)) {
		rotor.Speed = 0
	}
}

// closeLoop is what the motion processor does once a cycle.
func (a *axis) closeLoop(g gains, cycle float64) {
	if !a.powered() {
		return
	}
	s, e := &a.Servo, a.followingError()
	if math.Abs(e) >= a.lagLimit() {
		a.powerOff(motionFault)
		return
	}
	s.Filter.sample(e, g)
	s.peakOutput = max(s.peakOutput, math.Abs(s.Filter.Output))

	if m := &a.Motion; m.Phase == settling {
		m.Settled += cycle
		switch {
		case math.Abs(e) > float64(a.RAM["INPOSWND"]):
			m.Settled = 0
		case a.secondsToSettle() < cycle/2:
			a.halt(ready)
		}
	}
}

func (a *axis) secondsToSettle() float64 {
	return float64(a.RAM["INPOSTIM"])*a.cycle() - a.Motion.Settled
}

// standsStill reports whether nothing will change until the next command.
func (a *axis) standsStill(g gains) bool {
	s := &a.Servo
	switch {
	case a.moving() || s.Rotor.Speed != 0:
		return false
	case !a.powered():
		return true
	}
	e := a.followingError()
	held := s.Rotor.Sticks(s.Filter.Output/100) || a.Slide.Blocked(mech.SideAhead(s.Filter.Output))
	return held && s.Filter.steady(e, g) && math.Abs(e) < a.lagLimit()
}

// SetMotor replaces the DC motor of an axis, counted from 1.
func (c *Controller) SetMotor(axis int, motor mech.Motor) error {
	if axis < 1 || axis > axisCount {
		return errNoSuchAxis
	}
	a := &c.Axes[axis-1]
	if a.Motor != motorDC {
		return errors.New("it has a stepper")
	}
	a.Servo.Rotor = mech.Rotor{Speed: a.Servo.Rotor.Speed, Motor: &motor}
	return nil
}
