package mx4q

import (
	"context"
	"fmt"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

func (c call) jumpWidth() (device.Counts, error) {
	by, err := c.counts("by")
	if err == nil && by == 0 {
		err = fault.Inputf("by: a jump needs a distance of one count or more")
	}
	return by, err
}

func (c call) jump(ctx context.Context) (device.Performance, error) {
	times, given := c.arguments["times"]
	if given && times < 1 {
		return device.Performance{}, fault.Inputf("times: give 1 or more")
	}
	return c.jumpWhile(ctx, func(made int) bool { return float64(made) < max(1, times) })
}

func (c call) jumpEndlessly(ctx context.Context) (device.Performance, error) {
	return c.jumpWhile(ctx, func(int) bool { return true })
}

func (c call) jumpWhile(ctx context.Context, more func(made int) bool) (p device.Performance, err error) {
	const longestPause = 86400 // s
	by, err := c.jumpWidth()
	if err != nil {
		return p, err
	}
	pause := c.arguments["pause"]
	if pause < 0 || pause > longestPause {
		return p, fault.Inputf("pause: give 0 to %d s", longestPause)
	}
	err = c.move(ctx, func(ctx context.Context, m *motion) error {
		err := m.loadJump(ctx, by)
		for made := 0; err == nil && more(made); made++ {
			for since := m.now.at; err == nil && made > 0 && m.now.at.Sub(since) < seconds(pause); {
				err = m.step(ctx)
			}
			if err == nil {
				err = m.jumpOnce(ctx, by)
			}
		}
		if p.Measured = measuredDistance("position", "Position", m.now.position); m.wrapped {
			p.Sentences = []string{"The axis has passed the end of its counter, which began again at zero. It is no longer referenced."}
		}
		return err
	})
	return p, err
}

// settle makes the axis's place its target. In jump mode, G would otherwise take up an interrupted move.
func (m *motion) settle(ctx context.Context) error {
	if err := m.equip(ctx, nil); err != nil || m.now.inPosition() {
		return err
	}
	if err := m.aim(ctx, m.now.position); err != nil {
		return err
	}
	return m.arrive(ctx)
}

func (m *motion) loadJump(ctx context.Context, by device.Counts) error {
	if err := m.settle(ctx); err != nil {
		return err
	}
	return m.talk(ctx, line.Normal, m.axis, func(u *unit) {
		if held := u.ask("J"); u.err == nil {
			m.heldJump, m.aimed = &held, true
		}
		u.tell(command("J", device.Raw(by)))
	})
}

// jumpOnce never repeats its G. Where the ACK is lost, the place tells whether it ran.
func (m *motion) jumpOnce(ctx context.Context, by device.Counts) error {
	target := m.now.position + by
	if lowest, highest := room(m.values); m.values["SWLIEN"] == 1 && (target < lowest || target > highest) {
		return fmt.Errorf("%v: the next jump, to %d counts, would end outside the software limits of %d to %d", m.axis, target, lowest, highest)
	}
	m.guard.origin = m.now.position
	var acknowledged bool
	err := m.launch(ctx, target, "the jump", func(u *unit) { acknowledged = u.once("G") })
	if err == nil {
		err = m.arrive(ctx)
	}
	switch slack := 2 * (device.Counts(m.values["XSS"]) + unrest); {
	case err != nil:
		return err
	case !acknowledged && (apart(m.now.position, m.guard.target) > slack || apart(by, 0) <= 2*slack):
		return fmt.Errorf("%w: %v did not acknowledge a jump, and stands at %d counts; it is not repeated, since it could jump twice", device.ErrLine, m.axis, m.now.position)
	case apart(m.now.position, m.guard.target) > slack:
		return device.ErrStopped
	}
	return nil
}

// jumpAtGo leaves the unit in jump mode, in M1 or M3.
func (c call) jumpAtGo(ctx context.Context) (device.Performance, error) {
	by, err := c.jumpWidth()
	if err != nil {
		return device.Performance{}, err
	}
	return drive.Saying("Each pulse at the Go input now starts a jump."), c.move(ctx, func(ctx context.Context, m *motion) error {
		if err := m.settle(ctx); err != nil {
			return err
		}
		err := m.talk(ctx, line.Normal, m.axis, func(u *unit) {
			if u.switchMode(command("M", device.Raw(c.arguments["early"]))) {
				u.tell(command("J", device.Raw(by)))
			}
			m.now = u.look()
		})
		if err == nil && !m.now.powered() {
			return m.stateError(m.axis, m.now)
		}
		return err
	})
}
