package mech

import "math"

// NoLoadSpeed is a DC motor's turns/s at full voltage.
const NoLoadSpeed = 200

const (
	mechanicalTime = 18e-3   // seconds; back EMF and viscous friction together
	coastingTime   = 40e-3   // seconds; viscous friction alone
	electricalTime = 0.25e-3 // seconds; the winding's L/R
	friction       = 0.0015  // Coulomb friction, as the share of full voltage that overcomes it
)

// Rotor is a voltage-driven DC motor with the inertia of its stage.
type Rotor struct {
	Speed float64 // turns/s
	Drive float64 // the share of full voltage, delayed by the winding's inductance

	Motor *Motor   `json:",omitempty"` // nil for the usual one
	Load  coupling `json:",omitzero"`
}

var usualMotor = Motor{NoLoadSpeed: NoLoadSpeed, MechanicalTime: mechanicalTime, ElectricalTime: electricalTime, Friction: friction}

// UsualMotor returns the motor that every stage has at first.
func UsualMotor() Motor { return usualMotor }

func (r *Rotor) motor() *Motor {
	if r.Motor == nil {
		return &usualMotor
	}
	return r.Motor
}

// Run applies a share of full voltage, from -1 to 1, and returns the turns made.
func (r *Rotor) Run(voltage, seconds float64) float64 {
	if seconds <= 0 {
		return 0
	}
	m := r.motor()
	change := (r.Drive - voltage) * math.Expm1(-seconds/m.ElectricalTime)
	r.Drive += change
	return r.pull(voltage-change*m.ElectricalTime/seconds, m.MechanicalTime, seconds)
}

// Coast lets the motor run out with its winding open and returns the turns made.
func (r *Rotor) Coast(seconds float64) float64 {
	r.Drive = 0
	return r.pull(0, coastingTime*r.motor().MechanicalTime/mechanicalTime, seconds)
}

// Sticks reports whether friction keeps the motor at rest under that voltage.
func (r *Rotor) Sticks(voltage float64) bool {
	m := r.motor()
	return r.Speed == 0 && r.Load.Slip == 0 && max(math.Abs(r.Drive), math.Abs(voltage)) <= m.Friction+m.Stiction
}

// spin solves the motion under a constant drive. Friction turns round with the
// speed, so a step is split where that passes zero.
func (r *Rotor) spin(drive, timeConstant, seconds float64) float64 {
	m := r.motor()
	start, direction := r.Speed, math.Copysign(1, r.Speed)
	if start == 0 {
		if math.Abs(drive) <= m.Friction+m.Stiction {
			return 0
		}
		direction = math.Copysign(1, drive)
	}
	final := (drive - direction*m.Friction) * m.NoLoadSpeed * timeConstant / m.MechanicalTime
	r.Speed += (start - final) * math.Expm1(-seconds/timeConstant)
	if r.Speed*direction >= 0 {
		return final*seconds + timeConstant*(start-r.Speed)
	}
	r.Speed = 0
	untilRest := min(seconds, timeConstant*math.Log1p(-start/final))
	return final*untilRest + timeConstant*start + r.spin(drive, timeConstant, seconds-untilRest)
}
