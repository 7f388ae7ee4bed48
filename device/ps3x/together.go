package ps3x

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

var _ device.GroupMover = (*driver)(nil)

// team is the motions of several axes that start, end and fail together.
type team []*motion

// runTeam is run for several axes.
func (d *driver) runTeam(ctx context.Context, axes []device.Axis, watch func(device.Progress), body func(context.Context, team) error) error {
	var enlist func(ctx context.Context, t team) error
	enlist = func(ctx context.Context, t team) error {
		if len(t) < len(axes) {
			return d.run(ctx, axes[len(t)], watch, func(ctx context.Context, m *motion) error { return enlist(ctx, append(t, m)) })
		}
		err := body(ctx, t)
		if err != nil && slices.ContainsFunc(t, func(m *motion) bool { return m.underWay }) {
			// All brake at once. Each axis's run then waits for it, and reports a stop that failed.
			_ = d.brake(context.WithoutCancel(ctx), axes...)
		}
		return err
	}
	return enlist(ctx, nil)
}

// Straight is true: LIGO scales each axis's speed and ramps to those of the leading one.
func (d *driver) Straight() bool { return true }

func (d *driver) MoveTogether(ctx context.Context, targets map[device.Axis]device.Counts, watch func(device.Progress)) error {
	if len(targets) == 0 {
		return fault.Inputf("no axis has a target; give at least one")
	}
	return d.runTeam(ctx, slices.Sorted(maps.Keys(targets)), watch, func(ctx context.Context, t team) error {
		from, err := t.ready(ctx)
		if err != nil {
			return err
		}
		for _, m := range t {
			if err := m.checkRoom(ctx, "the target", from[m.axis], targets[m.axis], targets[m.axis]); err != nil {
				return err
			}
		}
		return t.interpolate(ctx, from, targets)
	})
}

// ready returns where the axes stand, or why one can't move.
func (t team) ready(ctx context.Context) (map[device.Axis]device.Counts, error) {
	positions := map[device.Axis]device.Counts{}
	for _, m := range t {
		position, err := m.ready(ctx)
		if err != nil {
			return nil, err
		}
		positions[m.axis] = position
	}
	return positions, nil
}

// checkRoom refuses positions from low to high that take the axis further beyond a software limit than it is.
func (m *motion) checkRoom(ctx context.Context, what string, from, low, high device.Counts) error {
	const advice = "stay within the limits, which count from the reference point"
	lowest, highest, err := m.room(ctx)
	switch {
	case err != nil:
		return err
	case low < math.MinInt32 || high > math.MaxInt32:
		return fault.Inputf("%v: %s is beyond the 32-bit position counter", m.axis, what)
	case low < lowest && low < from:
		return fault.Inputf("%v: %s, at %d counts, is below the software limit SLMIN=%d; %s", m.axis, what, low, lowest, advice)
	case high > highest && high > from:
		return fault.Inputf("%v: %s, at %d counts, is above the software limit SLMAX=%d; %s", m.axis, what, high, highest, advice)
	}
	return nil
}

// pathLimits returns IVEL and IACC, with what gives them their unit.
func (m *motion) pathLimits(ctx context.Context) (device.Values, error) {
	v, err := m.readAll(ctx, m.axis, "MOTYPE", "FST", "IVEL", "IACC")
	if err == nil && (v["IVEL"] < 1 || v["IACC"] < 1) {
		err = fault.Inputf("%v: the path speed limit IVEL is %d and the path acceleration limit IACC %d; set both above 0", m.axis, v["IVEL"], v["IACC"])
	}
	return v, err
}

// interpolate takes the axes to their targets on a straight line. Those that are there
// already stay out of LIGO, which divides by distances.
func (t team) interpolate(ctx context.Context, from, targets map[device.Axis]device.Counts) error {
	movers := slices.DeleteFunc(slices.Clone(t), func(m *motion) bool { return from[m.axis] == targets[m.axis] })
	if len(movers) == 0 {
		return nil
	}
	for _, m := range movers {
		if _, err := m.pathLimits(ctx); err != nil {
			return err
		}
	}
	mask := 0
	for _, m := range movers {
		if err := m.aimAt(ctx, targets[m.axis]); err != nil {
			return err
		}
		mask |= 1 << (m.axis - 1)
	}
	err := movers.start(ctx, from, func(p *protocol) string {
		if p.term == shortReplies {
			return fmt.Sprintf("LIGO=%d", mask)
		}
		return fmt.Sprintf("LIGO=%03b", mask)
	})
	if err != nil {
		return err
	}
	if _, err := movers.finish(ctx); err != nil {
		return err
	}
	for _, m := range movers {
		if err := m.arrive(ctx, targets[m.axis]); err != nil {
			return err
		}
	}
	return nil
}

// aimAt sets an absolute target for a trapezoid, and reads it back.
func (m *motion) aimAt(ctx context.Context, target device.Counts) error {
	if err := m.loans.Borrow(ctx, device.Values{"MODE": absoluteMode, "PMOD": trapezoid}); err != nil {
		return err
	}
	_, err := m.put(ctx, m.axis, "PSET", device.Raw(target))
	return err
}

// start sends the one command that sets all axes off. It is spelt on the line's goroutine, which alone knows TERM.
func (t team) start(ctx context.Context, from map[device.Axis]device.Counts, spell func(*protocol) string) error {
	for _, m := range t { // so that a trace knows how long they stood
		m.watch(device.Progress{Axis: m.axis, Condition: conditionOf('R'), Position: from[m.axis]})
	}
	d := t[0].driver
	return d.line.Do(ctx, line.Normal, func(w *line.Wire) error {
		for _, m := range t {
			m.underWay = true
		}
		return d.protocol.command(w, spell(&d.protocol), replyTimeout)
	})
}

// finish waits for all axes to stand, and reports whether it saw one move. It fails as
// soon as one drops out, since the others would leave the line.
func (t team) finish(ctx context.Context) (seenMoving bool, err error) {
	d := t[0].driver
	for {
		letters, err := d.states(ctx, line.Poll)
		if err != nil {
			return seenMoving, err
		}
		moving := false
		for _, m := range t {
			c := conditionOf(letters[m.axis-1])
			if !c.State.InMotion() && c.State != device.Ready {
				_ = d.brake(ctx, t.axes()...) // before the reason is looked up; runTeam repeats it
				m.underWay = false
				return seenMoving, d.stateError(ctx, m.axis, c)
			}
			moving = moving || c.State.InMotion()
		}
		for _, m := range t {
			position, err := d.read(ctx, line.Poll, m.axis, "CNT")
			if err != nil {
				return seenMoving, err
			}
			m.watch(device.Progress{Axis: m.axis, Condition: conditionOf(letters[m.axis-1]), Position: device.Counts(position)})
		}
		if !moving {
			return seenMoving, nil
		}
		seenMoving = true
		if err := drive.Sleep(ctx, pollPause); err != nil {
			return seenMoving, err
		}
	}
}

func (t team) axes() (axes []device.Axis) {
	for _, m := range t {
		axes = append(axes, m.axis)
	}
	return axes
}
