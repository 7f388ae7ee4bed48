package mx4q

import (
	"context"
	"errors"
	"fmt"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

// trySwitch rests on section 11.1: meeting the switch of the other end blocks both directions.
func (c call) trySwitch(ctx context.Context) (p device.Performance, err error) {
	reach, err := c.counts("within")
	if err != nil {
		return p, err
	}
	if reach <= 0 {
		return p, fault.Inputf("within: give a distance above 0")
	}
	direction := device.Counts(c.arguments["side"])
	ahead, behind := blockAhead(direction), blockAhead(-direction)
	err = c.run(ctx, c.axis, errand{state: device.Moving, watch: drive.ProgressOnly(c.watch), noLimits: true}, func(ctx context.Context, m *motion) error {
		if m.now.onSwitch() || m.now.blocks() != 0 {
			return m.stateError(m.axis, m.now)
		}
		if err := m.equip(ctx, atSpeed(min(releaseSpeed, float64(m.values["V"])*speedUnit), m.values["A"])); err != nil {
			return err
		}
		err := m.aim(ctx, min(max(m.now.position+direction*reach, lowestCount+jogMargin), highestCount-jogMargin))
		if err == nil {
			err = m.arrive(ctx)
		}
		met := m.now
		switch {
		case err == nil:
			return fmt.Errorf("%v met no limit switch in %d counts; if it stands at its end, check the switch's wiring", m.axis, apart(met.position, m.start.position))
		case !errors.As(err, new(*device.StateError)) || met.blocks() == 0 || !met.powered() || met.e&(stopInput|outputError) != 0:
			return err
		case (met.position-m.start.position)*direction <= unrest:
			return fmt.Errorf("%v met a limit switch without having counted its way there, so %w; check the encoder", m.axis, errOutOfControl)
		}
		if err := m.backOff(ctx, ahead, behind); err != nil {
			return err
		}
		if met.blocks() != ahead {
			return fmt.Errorf("%v: on the way to the %s end, the switch of the other end answered; exchange the limit switches at pins 4 and 5", m.axis, blockNames[ahead])
		}
		p = drive.Saying("The " + blockNames[ahead] + " limit switch works, and is at the right input.")
		p.Measured = measuredDistance("position", "It stops the axis at", met.position)
		return nil
	})
	return p, err
}

// backOff returns to the start. It may lift a block while on a switch, since it knows where it came from.
func (m *motion) backOff(ctx context.Context, ahead, behind device.Raw) error {
	err := m.talk(ctx, line.Normal, m.axis, func(u *unit) {
		u.tell(fmt.Sprintf("F+%02X", ahead), fmt.Sprintf("F-%02X", behind))
		m.now = u.look()
	})
	if err != nil {
		return err
	}
	m.start.f, m.start.e = m.start.f|ahead, m.start.e|limitError // so that tidy lifts the block
	m.guard, m.underWay = guard{}, false
	if err := m.aim(ctx, m.start.position); err != nil {
		return err
	}
	return m.arriveAt(ctx, m.start.position)
}
