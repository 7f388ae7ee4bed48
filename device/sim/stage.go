package sim

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"stagewright/device/sim/internal/mech"
)

// Stage is the mechanics on a simulated axis. Lengths are in mm, or degrees on a rotary stage.
type Stage struct {
	// Rotary turns without end and has no hard stops. Its one switch is a cam a
	// few degrees wide on the MIN input, met once a turn.
	Rotary bool

	// PerTurn is the travel per turn of the motor.
	PerTurn float64

	// Travel is the distance between the points where the two switches trip.
	// It is ignored on a rotary stage.
	Travel float64

	// FullSteps per turn of a stepper; 0 means 200.
	FullSteps int

	// EncoderLines per turn of a DC or closed-loop motor; 0 means 500.
	EncoderLines int

	// Switches is 0 for none, 1 for only the negative one and 2 for both ends.
	// An input without a switch floats high.
	Switches int

	// ActiveLow makes a pressed switch give a low level.
	ActiveLow bool

	// Start is where the slide stands, from the negative switch. It may be on a
	// switch: slightly negative, or beyond Travel.
	Start float64

	// Chip is the ID chip's text, 128 bytes at most; "" for no chip.
	Chip string
}

// Fault is a defect that Plant can give an axis.
type Fault string

// The faults of the wiring and the mechanics.
const (
	InvertedSwitches  Fault = "inverted-switches"  // the switches give the opposite level
	SwappedSwitches   Fault = "swapped-switches"   // the MIN and MAX inputs are exchanged
	UnpluggedSwitches Fault = "unplugged-switches" // both inputs float high, wherever the slide is
	ReversedEncoder   Fault = "reversed-encoder"   // it counts the other way, so a DC motor runs away
	DeadEncoder       Fault = "dead-encoder"       // the count stands while the motor turns
	NoRelease         Fault = "no-release"         // the output stage is not enabled: INIT leaves state A
	WrongPitch        Fault = "wrong-pitch"        // twice the stated PerTurn, with the same Travel
)

// Faults returns all that Plant takes.
func Faults() []Fault {
	return []Fault{
		InvertedSwitches, SwappedSwitches, UnpluggedSwitches, ReversedEncoder, DeadEncoder, NoRelease, WrongPitch,
	}
}

// Attach replaces the stage on an axis or bus address, and clears its faults.
// The axis is left unpowered and unreferenced, and keeps its parameters, its
// counter and the motor type of its jumpers. A moving axis is refused.
func (c *Controller) Attach(axis int, s Stage) error {
	s.FullSteps, s.EncoderLines = cmp.Or(s.FullSteps, 200), cmp.Or(s.EncoderLines, 500)
	if s.Rotary {
		s.Travel = 0 // even NaN, which the state could not hold
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.firmware.Advance(c.options.Now())
	if err := c.firmware.Attach(axis, mech.Stage(s)); err != nil {
		return fmt.Errorf("attach a stage to axis %d: %w", axis, err)
	}
	return nil
}

// Plant replaces the faults of an axis or bus address; with none it repairs
// the axis. They act at once, even during a motion.
func (c *Controller) Plant(axis int, faults ...Fault) error {
	for _, f := range faults {
		if !slices.Contains(Faults(), f) {
			return fmt.Errorf("there is no fault %q; choose from %s", f, faultNames())
		}
	}
	has := func(f Fault) bool { return slices.Contains(faults, f) }
	c.mu.Lock()
	defer c.mu.Unlock()
	c.firmware.Advance(c.options.Now())
	err := c.firmware.Plant(axis, mech.Faults{
		InvertedSwitches:  has(InvertedSwitches),
		SwappedSwitches:   has(SwappedSwitches),
		UnpluggedSwitches: has(UnpluggedSwitches),
		ReversedEncoder:   has(ReversedEncoder),
		DeadEncoder:       has(DeadEncoder),
		NoRelease:         has(NoRelease),
		WrongPitch:        has(WrongPitch),
	})
	if err != nil {
		return fmt.Errorf("plant faults on axis %d: %w", axis, err)
	}
	return nil
}

func faultNames() string {
	var names []string
	for _, f := range Faults() {
		names = append(names, string(f))
	}
	return strings.Join(names, ", ")
}
