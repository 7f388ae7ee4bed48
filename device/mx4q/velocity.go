package mx4q

import (
	"context"
	"fmt"
	"math"

	"stagewright/device"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

// exactSpeed is atSpeed, but refuses a speed that the controller doesn't have.
func exactSpeed(speed float64, ramp device.Raw) (device.Values, error) {
	if raw, most := math.Round(speed/speedUnit), float64(mostSum-ramp); raw < 1 || raw > most {
		return nil, fault.Inputf("speed: the controller runs at %.0f to %.0f counts per second with this ramp", math.Ceil(speedUnit), math.Floor(most*speedUnit))
	}
	return atSpeed(speed, ramp), nil
}

func (c call) velocity(ctx context.Context) (device.Performance, error) {
	return device.Performance{}, c.move(ctx, func(ctx context.Context, m *motion) error { return m.turn(ctx, c.arguments["speed"]) })
}

// turn runs in M2 until something ends it.
func (m *motion) turn(ctx context.Context, speed float64) error {
	// reaction is the seconds from a look to the stop that it leads to, on a slow line.
	const reaction = 0.3
	wanted, err := exactSpeed(math.Abs(speed), m.values["A"])
	if err != nil {
		return err
	}
	direction, end := device.Counts(math.Copysign(1, speed)), device.Counts(m.values["U"])
	if direction < 0 {
		end = device.Counts(m.values["L"])
	}
	braking := device.Counts(math.Abs(speed)*reaction + speed*speed/(2*float64(wanted["A"])*rampUnit))
	nearLimit := func() bool { return m.values["SWLIEN"] == 1 && (end-m.now.position)*direction <= braking }
	if !nearLimit() {
		if err = m.equip(ctx, wanted); err == nil {
			err = m.startTurning(ctx, direction)
		}
	}
	for err == nil && !nearLimit() {
		// The guarded way goes along with the axis.
		if (m.now.position-m.guard.origin)*direction > 0 {
			m.guard.origin = m.now.position
		}
		m.guard.target = m.now.position + direction*highestCount
		if err = m.step(ctx); err == nil && m.now.f&otherMode == 0 {
			err = device.ErrStopped
		}
	}
	if err != nil {
		return err
	}
	return fmt.Errorf("%v is too near its software limit to run on at this speed; go the other way, or change the limit", m.axis)
}

func (m *motion) startTurning(ctx context.Context, direction device.Counts) error {
	return m.launch(ctx, m.now.position+direction*highestCount, "velocity mode", func(u *unit) {
		m.turning = true
		if u.switchMode("M2") { // before V, whose sign counts only then
			u.tell(command("V", m.values["V"]*device.Raw(direction)))
		}
		u.tell("G")
	})
}

// switchMode reports false for a motor without torque, which M would power.
func (u *unit) switchMode(mode string) bool {
	powered := u.ask("S")&noTorque == 0
	if powered {
		u.tell(mode)
	}
	return powered
}

// letGo reports whether a motor that stands in M2 has been stopped from elsewhere. Target
// may be set throughout that mode, but a motor that cannot follow draws all the current.
func (m *motion) letGo(ctx context.Context) bool {
	if !m.turning || !m.now.inPosition() {
		return false
	}
	var current device.Raw
	err := m.talk(context.WithoutCancel(ctx), line.Normal, m.axis, func(u *unit) { current = u.ask("I3") })
	return err == nil && current < min(m.values["Y"], ratedOutput)/3
}
