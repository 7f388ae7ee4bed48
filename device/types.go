package device

import (
	"fmt"
	"maps"
)

// Axis is an axis number as the controller counts them.
type Axis int

// Global stands in the place of an axis for the parameters of the whole controller.
const Global Axis = -1

// Unnumbered stands for an axis whose number is not known, as in a file of one axis.
const Unnumbered Axis = -2

// String returns "axis 2", "controller" for Global, or "axis" for Unnumbered.
func (a Axis) String() string {
	switch a {
	case Global:
		return "controller"
	case Unnumbered:
		return "axis"
	}
	return fmt.Sprintf("axis %d", int(a))
}

// Counts is a position or a distance in microsteps or encoder counts.
type Counts int64

// Speed is in counts per second. Its sign is the direction.
type Speed float64

// Amperes is a current in one winding.
type Amperes float64

// Raw is a parameter's value as the controller holds it.
type Raw int64

// Values holds raw values of one axis, or the global ones, by parameter name.
type Values map[string]Raw

// With returns a copy of v with the changes laid over it.
func (v Values) With(changes Values) Values {
	merged := make(Values, len(v)+len(changes))
	maps.Copy(merged, v)
	maps.Copy(merged, changes)
	return merged
}

// Motor is the kind of motor that an axis is set up for.
type Motor string

// The motor kinds. UnknownMotor stands for values that don't tell.
const (
	UnknownMotor      Motor = ""
	DC                Motor = "dc"
	Stepper           Motor = "stepper"
	ClosedLoopStepper Motor = "stepper_closed_loop"
)

// String names the motor kind in words.
func (m Motor) String() string {
	switch m {
	case DC:
		return "DC servo motor"
	case Stepper:
		return "open-loop stepper"
	case ClosedLoopStepper:
		return "closed-loop stepper"
	default:
		return "motor of unknown type"
	}
}

// Identity is what a controller says about itself.
type Identity struct {
	Firmware string
	Serial   string // empty if it has none
	Axes     []Axis
}
