package sms60

import (
	"context"
	"errors"
	"maps"
	"slices"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

var _ device.GroupMover = (*driver)(nil)

func (d *driver) Straight() bool { return false }

// MoveTogether starts each axis with its own GOn: a plain GO would also repeat the last
// relative move of every other axis. What ends the move of one axis stops them all.
func (d *driver) MoveTogether(ctx context.Context, targets map[device.Axis]device.Counts, watch func(device.Progress)) error {
	axes := slices.Sorted(maps.Keys(targets))
	if len(axes) == 0 {
		return fault.Inputf("give a target for at least one axis")
	}
	for _, axis := range axes {
		if err := errors.Join(checkActive(d.axisCount(), axis), checkTarget(axis, targets[axis])); err != nil {
			return err
		}
	}
	// Each axis runs inside the one before it, so a stop of any cancels the innermost context.
	var gather func(context.Context, []*motion) error
	gather = func(ctx context.Context, group []*motion) error {
		if len(group) == len(axes) {
			return d.moveGroup(ctx, group, targets)
		}
		e := errand{state: device.Moving, watch: drive.ProgressOnly(watch), shared: true}
		return d.run(ctx, axes[len(group)], e, func(ctx context.Context, m *motion) error { return gather(ctx, append(group, m)) })
	}
	return gather(ctx, nil)
}

// share is what one axis does in one start of a group.
type share struct {
	*motion
	target, direction device.Counts
}

func (s share) arrived() bool { return s.last.Position == s.target }

// moveGroup needs a second start only for a distance that one relative SET cannot express.
func (d *driver) moveGroup(ctx context.Context, group []*motion, targets map[device.Axis]device.Counts) error {
	for {
		var shares []share
		for _, m := range group {
			if target := m.within(targets[m.axis]); target != m.last.Position {
				shares = append(shares, share{m, target, target - m.last.Position})
			}
		}
		if len(shares) == 0 {
			return nil
		}
		if err := d.runShares(ctx, shares); err != nil {
			// All brake now, before any is waited for. Each motion then makes sure of its own axis, and tells of a failure.
			_ = d.brake(context.WithoutCancel(ctx), underWay(shares)...)
			return err
		}
	}
}

func underWay(shares []share) (axes []device.Axis) {
	for _, s := range shares {
		if s.underWay {
			axes = append(axes, s.axis)
		}
	}
	return axes
}

func (d *driver) runShares(ctx context.Context, shares []share) error {
	for _, s := range shares {
		if err := s.aim(ctx, s.target); err != nil {
			return err
		}
	}
	limits := d.known.now().limits
	for _, s := range shares {
		if err := s.startUnchecked(ctx); err != nil {
			return err
		}
	}
	for len(underWay(shares)) > 0 {
		for _, s := range shares {
			if !s.underWay {
				continue
			}
			if err := s.glance(ctx, s.arrived, nil); err != nil {
				return err
			}
			if !s.underWay && !s.arrived() {
				return s.missed(s.target, s.direction, limits)
			}
		}
		if err := drive.Sleep(ctx, pollPause); err != nil {
			return err
		}
	}
	return nil
}

// startUnchecked sends GOn without the ?ST that would delay the next axis. Following the axis tells as much.
func (m *motion) startUnchecked(ctx context.Context) error {
	r := parse(addressed("GO", m.axis))
	return m.gated(ctx, line.Normal, r, func(w *line.Wire) error {
		m.underWay = true
		return m.protocol.tell(w, r)
	})
}
