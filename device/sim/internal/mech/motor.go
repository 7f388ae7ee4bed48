package mech

import (
	"errors"
	"math"
)

// Motor is sim.Motor.
type Motor struct {
	NoLoadSpeed, MechanicalTime, ElectricalTime float64
	Friction, Stiction                          float64
	LoadInertia, Resonance, Backlash            float64
}

// Check reports why the motor cannot be simulated.
func (m *Motor) Check() error {
	switch {
	case !within(m.NoLoadSpeed, 1, 1e4):
		return errors.New("the no-load speed must be from 1 to 10000 turns/s")
	case !within(m.MechanicalTime, 1e-3, 10) || !within(m.ElectricalTime, 1e-6, 1):
		return errors.New("the mechanical time must be from 1 ms to 10 s, and the electrical one from 1 µs to 1 s")
	case !within(m.Friction, 0, 1) || !within(m.Stiction, 0, 1):
		return errors.New("friction and stiction must be from 0 to 1")
	case !within(m.LoadInertia, 0, 5) || !within(m.Backlash, 0, 1):
		return errors.New("the load's inertia must be from 0 to 5, and the backlash from 0 to 1 turn")
	case m.LoadInertia > 0 && !within(m.Resonance, 1, 300), !within(m.Resonance, 0, 300):
		return errors.New("the load's resonance must be from 1 to 300 Hz")
	}
	return nil
}

// coupling is the load's motion against the motor's.
type coupling struct {
	Twist float64 // turns by which the load is ahead
	Slip  float64 // turns/s
}

// pull runs the motor together with its load, in steps far shorter than the load's period.
func (r *Rotor) pull(drive, timeConstant, seconds float64) (turns float64) {
	const (
		longestStep  = 130e-6 // s
		dampingRatio = 0.1    // of the spring
		bearingDrag  = 20     // 1/s; it brings the load to rest within the backlash
		rest         = 1e-4   // turns/s
	)
	m := r.motor()
	if m.LoadInertia == 0 {
		return r.spin(drive, timeConstant, seconds)
	}
	omega, steps, load := 2*math.Pi*m.Resonance, math.Ceil(seconds/longestStep), &r.Load
	for range int(steps) {
		step, before := seconds/steps, r.Speed
		strain := load.Twist - min(max(load.Twist, -m.Backlash/2), m.Backlash/2)
		acceleration := -bearingDrag * load.Slip // of the load
		if strain != 0 {
			acceleration -= omega*omega*strain + 2*dampingRatio*omega*load.Slip
		}
		turns += r.spin(drive-acceleration*m.LoadInertia*m.MechanicalTime/m.NoLoadSpeed, timeConstant, step)
		load.Slip += acceleration*step - (r.Speed - before)
		load.Twist += load.Slip * step
		if r.Speed == 0 && math.Abs(load.Slip) < rest && math.Abs(omega*strain) < rest {
			load.Slip, load.Twist = 0, load.Twist-strain
		}
	}
	return turns
}
