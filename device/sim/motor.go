package sim

import (
	"fmt"

	"stagewright/device/sim/internal/mech"
)

// Motor is a voltage-driven DC motor with what it moves. Torques are given as the
// share of full voltage that balances them, and times in seconds.
type Motor struct {
	NoLoadSpeed    float64 // turns/s at full voltage
	MechanicalTime float64 // grows with the inertia
	ElectricalTime float64 // by which the current lags
	Friction       float64 // Coulomb friction
	Stiction       float64 // what it takes beyond that to break away

	// LoadInertia, unless 0, is that of a load on a spring, as a multiple of the motor's.
	// The encoder stays on the motor.
	LoadInertia float64
	Resonance   float64 // of the load against a motor that is held, in Hz
	Backlash    float64 // the play between the two, in turns
}

// UsualMotor returns the DC motor that a simulated PS 35 or PS 30 has at first, and after Attach.
func UsualMotor() Motor { return Motor(mech.UsualMotor()) }

// SetMotor replaces the DC motor on an axis of a PS 35 or PS 30.
func (c *Controller) SetMotor(axis int, m Motor) error {
	f, can := c.firmware.(interface{ SetMotor(int, mech.Motor) error })
	if !can {
		return fmt.Errorf("the simulated %s has no other motors", c.model)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.firmware.Advance(c.options.Now())
	err := new(mech.Motor(m)).Check()
	if err == nil {
		err = f.SetMotor(axis, mech.Motor(m))
	}
	if err != nil {
		return fmt.Errorf("change the motor of axis %d: %w", axis, err)
	}
	return nil
}
