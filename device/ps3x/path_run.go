package ps3x

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"stagewright/device"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

func (d *driver) RunPath(ctx context.Context, table []device.Segment, start map[device.Axis]device.Counts, watch func(device.Progress)) error {
	if end := slices.IndexFunc(table, func(s device.Segment) bool { return len(s.Travel) == 0 }); end >= 0 {
		table = table[:end]
	}
	if len(table) == 0 {
		return fault.Inputf("the path table is empty; upload a path first")
	}
	if err := d.checkTable(table); err != nil {
		return err
	}
	inUse := map[device.Axis]device.Counts{}
	for _, s := range table {
		maps.Copy(inUse, s.Travel)
	}
	return d.runTeam(ctx, slices.Sorted(maps.Keys(inUse)), watch, func(ctx context.Context, t team) error {
		from, err := t.ready(ctx)
		if err != nil {
			return err
		}
		origin := maps.Clone(from)
		maps.Copy(origin, start)
		sweeps, err := t.checkPath(ctx, table, from, origin)
		if err != nil {
			return err
		}
		if err := d.checkHeld(ctx, table); err != nil {
			return err
		}
		if err := t.approach(ctx, from, origin); err != nil {
			return err
		}
		if err := t.follow(ctx, table, origin); err != nil {
			return err
		}
		for _, m := range t {
			if err := m.arriveNear(ctx, origin[m.axis]+sweeps[m.axis].end, sweeps[m.axis].runOut+1); err != nil {
				return err
			}
		}
		return nil
	})
}

// checkPath holds a table against each axis's limits as they are now.
func (t team) checkPath(ctx context.Context, table []device.Segment, from, origin map[device.Axis]device.Counts) (map[device.Axis]sweep, error) {
	sweeps := map[device.Axis]sweep{}
	for _, m := range t {
		limits, err := m.pathLimits(ctx)
		if err != nil {
			return nil, err
		}
		w, err := m.model.sweepOf(table, m.axis, limits)
		if err != nil {
			return nil, err
		}
		if err := m.checkRoom(ctx, "the path", from[m.axis], origin[m.axis]+w.low, origin[m.axis]+w.high); err != nil {
			return nil, err
		}
		sweeps[m.axis] = w
	}
	return sweeps, nil
}

// checkHeld samples the controller's table, which a reset or another program may have changed.
func (d *driver) checkHeld(ctx context.Context, table []device.Segment) error {
	n := len(table)
	for _, i := range slices.Compact([]int{0, n / 4, n / 2, 3 * n / 4, n - 1, min(n, pathRules.Lines-1)}) {
		var want device.Segment
		if i < n {
			want = table[i]
		}
		got, err := d.segmentAt(ctx, i)
		if err != nil {
			return err
		}
		if !got.Equal(want) {
			return fmt.Errorf("the controller's path table differs from this path in segment %d; upload the path again", i)
		}
	}
	return nil
}

// approach brings each axis, and its target, to the origin. A table counts from the
// target, which a stop leaves far from the axis.
func (t team) approach(ctx context.Context, from, origin map[device.Axis]device.Counts) error {
	if err := t.interpolate(ctx, from, origin); err != nil {
		return err
	}
	for _, m := range t {
		if from[m.axis] != origin[m.axis] {
			continue
		}
		if err := m.aimAt(ctx, origin[m.axis]); err != nil {
			return err
		}
		if err := m.start(ctx, addressed("PGO", m.axis)); err != nil {
			return err
		}
		if err := m.arrive(ctx, origin[m.axis]); err != nil {
			return err
		}
	}
	return nil
}

// follow starts the table and waits for its end.
func (t team) follow(ctx context.Context, table []device.Segment, origin map[device.Axis]device.Counts) error {
	// A path shorter than this can end before the first look.
	const noticeable = 2 * time.Second
	var duration time.Duration
	for _, s := range table {
		duration += time.Duration(s.Ticks) * pathRules.Tick
	}
	err := t.start(ctx, origin, func(*protocol) string { return "PTABGO0" })
	seenMoving := false
	for look := 0; look < 2 && err == nil && !seenMoving; look++ { // the state may lag the command
		seenMoving, err = t.finish(ctx)
	}
	if err != nil {
		// Only PTABSTP is said to end a table. The stops that follow report a line that is down.
		d := t[0].driver
		_ = d.line.Do(context.WithoutCancel(ctx), line.Urgent, func(w *line.Wire) error { return d.protocol.command(w, "PTABSTP", commandTime) })
		return err
	}
	if !seenMoving && duration > noticeable { // a closed path would pass for done
		return fmt.Errorf("the path did not start: %w", errAstray)
	}
	return nil
}

// arriveNear is arrive with some slack: a path is run in velocity mode, and has no target to stop on.
func (m *motion) arriveNear(ctx context.Context, end, slack device.Counts) error {
	err := m.arrive(ctx, end)
	if !errors.Is(err, errAstray) {
		return err
	}
	position, notRead := m.Read(ctx, m.axis, "CNT")
	if notRead != nil || apart(device.Counts(position), end) <= slack {
		return notRead
	}
	return fmt.Errorf("%v stands at %d counts, not at the path's end, %d; it was stopped from elsewhere, or could not keep up", m.axis, position, end)
}
