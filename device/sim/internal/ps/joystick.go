package ps

import "math"

// sticks names the directions of the joystick, which are wired to the first three inputs.
var sticks = [...]string{"X", "Y", "Z"}

// startJoystick carries out JOYON. Either all assigned axes start, or none.
func startJoystick(c *Controller, _ request) (string, error) {
	group := map[*axis]int{}
	for stick, name := range sticks {
		number := c.RAM["JPLA"+name]
		if number == 0 {
			continue
		}
		a := &c.Axes[number-1]
		if a.State != ready && (a.State != joystickMode || a.Motion.Phase == braking) {
			return "", errWrongState
		}
		group[a] = stick
	}
	for a, stick := range group {
		a.State, a.Motion = joystickMode, motion{Phase: steered, Stick: stick}
	}
	return "", nil
}

// deflection grows from 0 at the edge of the dead zone to ±1 at the ends of the
// converter's range. An input with nothing on it gives 0.
func (m *memory) deflection(stick int) float64 {
	if _, connected := m.Volts[stick]; !connected {
		return 0
	}
	centre, zone := float64(m.RAM["JZERO"+sticks[stick]]), float64(m.RAM["JZONE"])
	switch offset := float64(m.analogInput(stick)) - centre; {
	case math.Abs(offset) <= zone:
		return 0
	case offset > 0:
		return (offset - zone) / (analogFullScale - centre - zone)
	default:
		return (offset + zone) / (centre - zone)
	}
}
