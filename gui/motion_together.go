package gui

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"fyne.io/fyne/v2"

	"stagewright/device"
	"stagewright/internal/paths"
)

// canMoveAll reports whether the axes are ready, and free for an action.
func (w *window) canMoveAll(axes []device.Axis) bool {
	s := w.session
	return w.task == nil && s.lost == nil && !slices.ContainsFunc(axes, func(axis device.Axis) bool {
		return s.motions[axis] != nil || s.scopes[axis].status.State != device.Ready
	})
}

// actTogether is act for several axes. seen and ended, which may be nil, run on the UI thread.
func (w *window) actTogether(axes []device.Axis, do func(context.Context, func(device.Progress)) error, seen func(time.Time, device.Progress), ended func()) {
	s := w.session
	ctx, cancel := context.WithCancelCause(s.alive)
	for _, axis := range axes {
		s.motions[axis] = cancel
	}
	w.dismiss()
	w.update()
	s.workers.Go(func() {
		defer cancel(nil)
		// The axes are shown together, so that no frame is drawn between the readings of one position.
		type reading struct {
			when time.Time
			device.Progress
		}
		var readings []reading
		show := func() {
			for _, r := range readings {
				scope := s.scopes[r.Axis]
				if r.Position != scope.status.Position { // the switches aren't read on the way
					scope.status.MinSwitch, scope.status.MaxSwitch = false, false
				}
				scope.status.Progress = r.Progress
				scope.trace.add(r.when, r.Progress)
				if seen != nil {
					seen(r.when, r.Progress)
				}
			}
		}
		const frame = 80 * time.Millisecond
		var shown time.Time
		last := slices.Max(axes)
		err := do(ctx, func(now device.Progress) {
			readings = append(readings, reading{time.Now(), now})
			if since := time.Since(shown); since > frame && now.Axis == last || since > 4*frame {
				w.post(show)
				readings, shown = nil, time.Now()
			}
		})
		statuses, _ := s.Controller.Status(s.alive, axes...) // the poll reports a failure
		w.post(func() {
			show()
			for _, axis := range axes {
				delete(s.motions, axis)
			}
			if w.session != s {
				return
			}
			s.observe(time.Now(), statuses)
			if ended != nil {
				ended()
			}
			if err != nil && !errors.Is(err, device.ErrStopped) {
				w.fail(err)
			}
		})
	})
}

// powerOnAll powers those of the axes that are off.
func (w *window) powerOnAll(axes []device.Axis) {
	s := w.session
	if axes = s.unpowered(axes); len(axes) == 0 || !w.idle() {
		return
	}
	w.actTogether(axes, func(ctx context.Context, _ func(device.Progress)) error {
		for _, axis := range axes {
			if err := s.Controller.PowerOn(ctx, axis); err != nil {
				return err
			}
		}
		return nil
	}, nil, nil)
}

func (s *session) unpowered(axes []device.Axis) []device.Axis {
	return slices.DeleteFunc(slices.Clone(axes), func(axis device.Axis) bool { return s.scopes[axis].status.Remedy != device.RemedyPowerOn })
}

// hindrance says why one of the axes can't move, or is "".
func (s *session) hindrance(axes []device.Axis) string {
	for _, axis := range axes {
		if status := s.scopes[axis].status; status.State != device.Ready && s.motions[axis] == nil {
			return axisName(axis) + ": " + translate(status.Sentence)
		}
	}
	return ""
}

// rig returns a copy of what is known of the axes, which may leave the UI thread.
func (s *session) rig() paths.Rig {
	rig := paths.Rig{Model: s.model, Axes: map[device.Axis]paths.Axis{}}
	for _, axis := range s.axes() {
		view := s.scopes[axis].view
		view.Values = maps.Clone(view.Values)
		rig.Axes[axis] = paths.Axis{View: view, Status: s.scopes[axis].status}
	}
	return rig
}

// plane is the two axes of a view from above, with the chips that choose them.
type plane struct {
	across, up device.Axis
	object     fyne.CanvasObject
	chips      [2]*fyne.Container
	axes       []device.Axis
}

func (w *window) newPlane(changed func()) *plane {
	axes := w.session.axes()
	p := &plane{axes: axes}
	var labels []string
	for _, axis := range axes {
		labels = append(labels, tr("%d", axis))
	}
	for i, sides := range [2][2]*device.Axis{{&p.across, &p.up}, {&p.up, &p.across}} {
		p.chips[i] = w.oneOf(labels, -1, func(chosen int) {
			if *sides[1] == axes[chosen] {
				*sides[1] = *sides[0]
			}
			*sides[0] = axes[chosen]
			p.set(p.across, p.up)
			changed()
		})
	}
	p.object = row(gapSmall, caption(tr("Across")), p.chips[0], padded(gapSmall/2, 0, caption(tr("Up"))), p.chips[1])
	p.set(axes[0], axes[min(1, len(axes)-1)])
	return p
}

func (p *plane) set(across, up device.Axis) {
	p.across, p.up = across, up
	for i, chosen := range []device.Axis{across, up} {
		for k, chip := range p.chips[i].Objects {
			chip.(*tile).choose(p.axes[k] == chosen)
		}
	}
}
