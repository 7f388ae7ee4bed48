package mx4q

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// The bits of I0 that do something here, and that of switch S7 in I1.
const (
	runPin     = 1 << 0
	goPin      = 1 << 6
	capturePin = 1 << 7

	commandedOutputs = 1 << 6
)

// fastestWheel is the most counts/s that the second encoder input takes, by section 3.15.
const fastestWheel = 124_000

var (
	pinNames = []string{"run", "manual-mode", "forward", "reverse", "slow", "home", "go", "capture"}
	// channels are the parameters of I that read a voltage from outside.
	channels = map[string]int{"stage-type": 2, "p3": 4, "p2": 5, "p1": 6, "uin1": 7, "uin2": 9}
)

// outside is what reaches a unit through its connectors. The zero value is the usual wiring.
type outside struct {
	Toggled  int64 // the digital inputs that differ from that: Run alone is active
	Stop     bool
	S7       bool
	Wheel    float64   // counts/s of the second encoder
	Voltages [10]uint8 // by the parameter of I
}

func (u *unit) pins() int64 {
	return (u.Outside.Toggled ^ runPin) &^ when(u.Slide.Faults.NoRelease, runPin)
}

// SetInput drives an input of the unit at an address.
func (b *Bus) SetInput(address int, name string, amount float64) error {
	u, err := b.existingUnit(address)
	if err != nil {
		return err
	}
	channel, analog := channels[name]
	pin := slices.Index(pinNames, name)
	switch {
	case analog && !within(0, 5, amount):
		return fmt.Errorf("it takes 0 to 5 V, not %g", amount)
	case analog:
		u.Outside.Voltages[channel] = uint8(amount / 5 * 0xFF)
	case name == "handwheel" && math.Abs(amount) > fastestWheel:
		return fmt.Errorf("it takes up to %d counts/s in either direction, not %g", fastestWheel, amount)
	case name == "handwheel":
		u.Outside.Wheel = amount
	case pin < 0 && name != "stop" && name != "s7":
		return fmt.Errorf("there is no such input; choose from stop, s7, handwheel, %s", strings.Join(slices.Concat(pinNames, slices.Sorted(maps.Keys(channels))), ", "))
	case amount != 0 && amount != 1:
		return fmt.Errorf("it takes 0 or 1, not %g", amount)
	case name == "stop":
		u.setStop(amount == 1)
	case name == "s7":
		u.Outside.S7 = amount == 1
	default:
		u.setPin(1<<pin, amount == 1)
	}
	return nil
}

// setPin acts on the edges of section 7.3.
func (u *unit) setPin(pin int64, active bool) {
	before := u.pins()
	u.Outside.Toggled = u.Outside.Toggled&^pin | when(active != (pin == runPin), pin)
	var err error
	switch rose := u.pins() &^ before; {
	case before&^u.pins() == runPin:
		u.switchOff()
	case rose == runPin:
		err = u.setMode(positionMode)
	case rose == goPin:
		err = u.start()
	case rose == capturePin && u.Capturing:
		u.Registers.B, u.Capturing, u.Captured = u.position(), false, true
	}
	u.Errors |= when(err != nil, cmdErr)
}

// setStop keeps the goal of an interrupted move, for the next G.
func (u *unit) setStop(active bool) {
	m := &u.Motion
	switch u.Outside.Stop = active; {
	case !active:
	case u.Registers.F&stMod1 != 0:
		u.switchOff()
	case m.Phase != holding:
		if m.Phase != travelling {
			m.Phase = turning // which ends at a standstill
		}
		if m.Speed, m.Stopped = 0, true; u.Registers.F&stMod0 == 0 {
			m.Profile.Velocity = 0
		}
	}
}

// wheelStep returns the counts by which the handwheel shifts the target in this cycle.
func (u *unit) wheelStep() float64 {
	m, r := &u.Motion, &u.Registers
	step := u.Outside.Wheel * cycleSeconds * float64(r.K) / 0x10000
	switch at := m.Profile.Position; {
	case m.Phase != holding, !u.powered(), u.Mode == velocityMode, u.Outside.Stop, u.blocked(step):
		return 0
	case r.F&swLiEn == 0:
		return step
	default: // it may enter the limits, but not leave them
		return min(max(step, min(float64(r.L)-at, 0)), max(float64(r.U-1)-at, 0))
	}
}

func (u *unit) followWheel() {
	if step := u.wheelStep(); step != 0 {
		u.Motion.Profile.Position += step
		u.Motion.Goal = nearest(u.Motion.Profile.Position)
	}
}

// Inspect shows "outputs": the pins 31c to 24c, with 1 for an active one.
func (b *Bus) Inspect(address int, name string) (string, error) {
	u, err := b.existingUnit(address)
	switch {
	case err != nil:
		return "", err
	case name != "outputs":
		return "", fmt.Errorf("there is only %q to inspect", "outputs")
	case u.Outside.S7:
		return fmt.Sprintf("%08b", u.Registers.O), nil
	}
	var pins int64
	for bit, active := range []bool{true, u.showsTarget(), u.Errors&posErr != 0, u.onAnyLimit(), u.powered(), !u.Armed, u.position() < u.Registers.B} {
		pins |= when(active, 1<<bit)
	}
	return fmt.Sprintf("%08b", pins), nil
}
