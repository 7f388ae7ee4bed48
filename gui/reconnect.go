package gui

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/paramset"
)

// crew is a session's goroutines. Its count lets the UI thread tell when none uses the controller.
type crew struct {
	sync.WaitGroup
	running atomic.Int32
}

func (c *crew) Go(work func()) {
	c.running.Add(1)
	c.WaitGroup.Go(func() {
		defer c.running.Add(-1)
		work()
	})
}

// found is a controller that has been opened and read.
type found struct {
	connection *connect.Connection
	set        *paramset.Set
	statuses   []device.Status
	warnings   []string
	loans      []device.Loan
	drift      *paramset.Backup
	trouble    error // that leaves it usable
}

func (f *found) bench() paramset.Bench {
	return paramset.Bench{Controller: f.connection.Controller, Folder: f.connection.Folder}
}

// read puts back what was left borrowed, and reads all that the window shows.
func (f *found) read(ctx context.Context, progress paramset.Progress) (err error) {
	bench := f.bench()
	f.loans, f.trouble = f.connection.PutBack(ctx)
	if f.set, err = bench.Snapshot(ctx, bench.Everything(), progress); err != nil {
		return err
	}
	if warner, warns := bench.Controller.(device.Warner); warns {
		if f.warnings, err = warner.Warnings(ctx); err != nil {
			return err
		}
	}
	if f.statuses, err = bench.Controller.Status(ctx, bench.Controller.Identity().Axes...); err != nil {
		return err
	}
	var notNoted error
	f.drift, notNoted = bench.Notice(f.set)
	f.trouble = errors.Join(f.trouble, notNoted)
	return nil
}

// recover gives the lost port up, and looks for its controller until the session ends. It runs in the poll's goroutine.
func (w *window) recover(s *session) {
	const pause = time.Second
	_ = s.connection.Close()
	for toldOfOther := false; s.sleep(pause); {
		f, err := s.findAgain()
		if err == nil {
			w.takeOver(s, f)
			return
		}
		if errors.Is(err, connect.ErrOtherController) && !toldOfOther {
			toldOfOther = true
			w.post(func() {
				if w.session == s {
					w.tell(toneCaution, tr("%s Nothing was written to it. To use it, disconnect and connect.", sentence(err.Error())))
				}
			})
		}
	}
}

// sleep reports whether the session has lasted.
func (s *session) sleep(duration time.Duration) bool {
	select {
	case <-s.alive.Done():
	case <-time.After(duration):
	}
	return s.alive.Err() == nil
}

// findAgain stops what still moves: nobody has watched it, and a STOP may have been lost.
func (s *session) findAgain() (*found, error) {
	connection, err := s.connection.Again(s.alive)
	if err != nil {
		return nil, err
	}
	f, controller := &found{connection: connection}, connection.Controller
	stopped := false
	for err == nil {
		var statuses []device.Status
		statuses, err = controller.Status(s.alive, controller.Identity().Axes...)
		if err != nil || !slices.ContainsFunc(statuses, func(s device.Status) bool { return s.State.InMotion() }) {
			break
		}
		stopped, err = true, controller.Stop(s.alive)
	}
	if err == nil {
		err = f.read(s.alive, nil)
	}
	if err == nil && !slices.Equal(f.set.Axes(), s.Everything()) {
		err = connect.ErrOtherController
	}
	if err != nil {
		return nil, errors.Join(err, connection.Close())
	}
	if stopped {
		f.warnings = append(f.warnings, tr("An axis was still moving, and has been stopped."))
	}
	return f, nil
}

// takeOver puts a new connection into the session, once nothing else uses the old one. The edits and the pages stay.
func (w *window) takeOver(s *session, f *found) {
	var taken atomic.Bool
	for !taken.Load() && s.sleep(50*time.Millisecond) {
		w.post(func() {
			if w.session != s || w.task != nil || s.workers.running.Load() > 1 {
				return
			}
			taken.Store(true)
			s.connection, s.Bench, s.lost, s.jog = f.connection, f.bench(), nil, nil
			for axis, scope := range s.scopes {
				scope.view = f.set.View(axis)
			}
			s.revision++
			w.sidebar.rebind()
			s.observe(time.Now(), f.statuses)
			f.warnings = slices.Insert(f.warnings, 0, tr("Connected again, on %s. No motion has been resumed.", f.connection.Port))
			if w.tellOnConnecting(f); f.trouble != nil {
				w.fail(f.trouble)
			}
		})
	}
	if !taken.Load() {
		_ = f.connection.Close()
	}
}
