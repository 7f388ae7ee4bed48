package mx4q

import (
	"context"
	"fmt"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
)

const (
	// releaseSpeed is in counts/s: two turns a second with an encoder of 500 lines.
	releaseSpeed = 4000
	// releaseReach is how far a release goes at most, in case the switch is stuck.
	releaseReach device.Counts = 20_000
	// tryReleaseReach is more, since a first motion has a guard of its own.
	tryReleaseReach device.Counts = 200_000
)

// Release powers nothing: a limit switch leaves the torque on.
func (d *driver) Release(ctx context.Context, axis device.Axis, watch func(device.Progress)) error {
	return d.run(ctx, axis, errand{state: device.Releasing, watch: drive.ProgressOnly(watch), noLimits: true}, func(ctx context.Context, m *motion) error {
		return m.release(ctx, releaseReach)
	})
}

func (m *motion) release(ctx context.Context, reach device.Counts) error {
	if m.now.onSwitch() {
		if err := m.leaveSwitch(ctx, reach); err != nil {
			return err
		}
	}
	if m.now.blocks() == 0 {
		return nil
	}
	return m.talk(ctx, line.Normal, m.axis, func(u *unit) {
		u.unblock(bothBlocked)
		m.now = u.look()
	})
}

func (m *motion) leaveSwitch(ctx context.Context, reach device.Counts) error {
	if m.now.blocks() == positiveBlocked {
		reach = -reach
	}
	origin := m.now.position
	target := min(max(origin+reach, lowestCount), highestCount)
	if err := m.equip(ctx, atSpeed(min(releaseSpeed, float64(m.values["V"])*speedUnit), m.values["A"])); err != nil {
		return err
	}
	if err := m.aim(ctx, target); err != nil {
		return err
	}
	// It goes on by the target window, so that the servo's unrest doesn't trip the switch again.
	clearance := device.Counts(m.values["XSS"]) + unrest
	for edge := origin; m.now.onSwitch() || apart(m.now.position, edge) <= 2*clearance; {
		wasOn := m.now.onSwitch()
		if err := m.step(ctx); err != nil {
			return err
		}
		if wasOn {
			edge = m.now.position
		}
		if m.now.inPosition() {
			break
		}
	}
	if err := m.stop(ctx); err != nil || !m.now.onSwitch() {
		return err
	}
	return fmt.Errorf("%w It still reads as active after %d counts; check its wiring, and its polarity in DII", m.stateError(m.axis, m.now), apart(m.now.position, origin))
}
