package gui

import (
	"context"
	"errors"
	"time"

	"stagewright/device"
)

// action is something that an axis does until it stands again.
type action func(ctx context.Context, axis device.Axis, watch func(device.Progress)) error

// errShown ends an action whose page has explained the failure.
var errShown = errors.New("the page shows why")

// heldJog is a jog control that is being held.
type heldJog struct {
	speed   device.Speed
	held    chan struct{}
	running bool // false while it waits for the jog before it to end
}

// free reports whether an action may start on the selected axis.
func (w *window) free() bool {
	s := w.session
	return w.task == nil && s.lost == nil && s.motions[s.selected] == nil
}

// act runs an action on the selected axis. done, which may be nil, runs on the UI thread if it succeeds.
func (w *window) act(do action, done func()) {
	if !w.free() {
		return
	}
	s := w.session
	axis, scope := s.selected, s.current()
	ctx, cancel := context.WithCancelCause(s.alive)
	s.motions[axis] = cancel
	w.dismiss()
	w.update()
	s.workers.Go(func() {
		defer cancel(nil)
		err := do(ctx, axis, func(now device.Progress) {
			read := time.Now()
			w.post(func() {
				if now.Position != scope.status.Position { // the switches aren't read on the way
					scope.status.MinSwitch, scope.status.MaxSwitch = false, false
				}
				scope.status.Progress = now
				scope.trace.add(read, now)
			})
		})
		statuses, _ := s.Controller.Status(s.alive, axis) // the poll reports a failure
		w.post(func() {
			delete(s.motions, axis)
			delete(s.jogging, axis)
			s.ended++
			if w.session == s {
				s.observe(time.Now(), statuses)
				w.ended(axis, err, done)
			}
		})
	})
}

func (w *window) ended(axis device.Axis, err error, done func()) {
	_, inSight := w.front().(*movePage)
	switch {
	case err == nil && done != nil:
		done()
	case err == nil, errors.Is(err, device.ErrStopped), errors.Is(err, errShown):
	case errors.As(err, new(*device.StateError)) && inSight && axis == w.session.selected:
		// The page shows the state with its way out.
	default:
		w.fail(err)
	}
	if jog := w.session.jog; jog != nil && !jog.running && err == nil {
		w.runJog(jog)
	}
}

// hold starts a jog on the selected axis, at once or as soon as the one before has ended.
func (w *window) hold(speed device.Speed) {
	w.letGo()
	w.session.jog = &heldJog{speed: speed, held: make(chan struct{})}
	w.runJog(w.session.jog)
	w.update()
}

func (w *window) runJog(jog *heldJog) {
	if !w.free() {
		return
	}
	jog.running, w.session.jogging[w.session.selected] = true, true
	controller, view := w.session.Controller, w.session.current().view
	w.act(func(ctx context.Context, axis device.Axis, watch func(device.Progress)) error {
		return controller.Jog(ctx, axis, device.Jog{Speed: jog.speed, Held: jog.held, Started: func(actual device.Speed) {
			if actual/jog.speed < 0.99 {
				w.post(func() {
					w.tell(toneCaution, tr("Jogging at %s only: from more, the axis's ramps could not stop it in time.", view.SpeedText(actual)))
				})
			}
		}}, watch)
	}, nil)
}

// letGo ends the held jog, if there is one.
func (w *window) letGo() {
	if s := w.session; s != nil && s.jog != nil {
		close(s.jog.held)
		s.jog = nil
		w.update()
	}
}

// stop stops every axis, whoever started it.
func (w *window) stop() {
	s := w.session
	if s == nil {
		return
	}
	s.workers.Go(func() {
		if err := s.Controller.Stop(context.WithoutCancel(s.alive)); err != nil {
			w.post(func() {
				w.tell(toneFault, tr("STOP may not have arrived. Switch the controller off if an axis moves. %s", sentence(err.Error())))
			})
		}
	})
	for _, cancel := range s.motions { // also those that haven't reached the driver yet
		cancel(device.ErrStopped)
	}
	w.letGo()
}
