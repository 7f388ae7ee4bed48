package gui

import (
	"context"

	"stagewright/paramset"
)

// task is a long action with progress and Cancel. One runs at a time, and none
// beside a motion, which may have borrowed the very settings that it reads.
type task struct {
	label    string
	fraction float64
	cancel   context.CancelFunc
}

// idle reports whether a task may start.
func (w *window) idle() bool {
	return w.task == nil && (w.session == nil || len(w.session.motions) == 0)
}

// writable reports whether a task that needs the controller may start.
func (w *window) writable() bool { return w.entered() && w.idle() && w.session.lost == nil }

// start runs work off the UI thread. The function that it returns, if any, runs on
// the UI thread afterwards, also after an error, which is then shown.
func (w *window) start(label string, work func(context.Context, paramset.Progress) (then func(), err error)) {
	if !w.idle() {
		w.tell(toneCaution, tr("Wait until the running action has ended, or stop it."))
		return
	}
	ctx, cancel := context.WithCancel(w.alive)
	t := &task{label: label, cancel: cancel}
	w.task = t
	w.dismiss()
	w.update()
	w.workers.Go(func() {
		defer cancel()
		// Only every twentieth of the way is shown, so that the line seldom waits for a frame.
		const steps = 20
		shown := 0
		then, err := work(ctx, func(done, total int) {
			if step := steps * done / total; step != shown {
				shown = step
				w.post(func() { t.fraction = float64(step) / steps })
			}
		})
		w.post(func() {
			w.task = nil
			if then != nil {
				then()
			}
			if err != nil {
				w.fail(err)
			}
		})
	})
}

// besideMotions runs a short exchange that borrows nothing, and then done on the UI thread, if the session lasts.
func (w *window) besideMotions(exchange func(context.Context) error, done func(error)) {
	s := w.session
	s.workers.Go(func() {
		err := exchange(s.alive)
		w.post(func() {
			if w.session == s {
				done(err)
			}
		})
	})
}

// quietly runs a short look at the disk off the UI thread, and then what it returns on it.
func (w *window) quietly(work func() (then func())) {
	w.workers.Go(func() { w.post(work()) })
}
