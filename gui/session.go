package gui

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"fyne.io/fyne/v2"

	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/internal/settings"
	"stagewright/paramset"
)

// session is an open connection, and all that the window knows of its controller.
type session struct {
	paramset.Bench
	connection *connect.Connection
	options    connect.Options // that it was opened with
	alive      context.Context
	end        context.CancelFunc
	workers    crew // the poll, the motions and the stops

	sheet    // empty until the controller has been read
	selected device.Axis
	lost     error // why the last poll failed

	motions map[device.Axis]context.CancelCauseFunc
	ended   int                  // counts the actions that have ended
	jogging map[device.Axis]bool // the motion is a jog
	jog     *heldJog             // nil while no jog control is held
	run     *runEditor           // nil until its page has been shown
}

// sheet is values with their edits: of a controller, or of a file.
type sheet struct {
	model    device.Model
	scopes   map[device.Axis]*scope // the axes and device.Global
	revision int                    // counts the changes of values, edits and marks
}

func (s *sheet) fill(set *paramset.Set) {
	s.model, s.scopes = set.Model, map[device.Axis]*scope{}
	for _, axis := range set.Axes() {
		s.scopes[axis] = &scope{view: set.View(axis), edits: map[string]string{}, marks: map[string]mark{}}
	}
}

// asSet returns the values without the edits.
func (s *sheet) asSet() *paramset.Set {
	set := &paramset.Set{Model: s.model, Sections: map[device.Axis]paramset.Section{}}
	for axis, scope := range s.scopes {
		set.Sections[axis] = scope.view.Section()
	}
	return set
}

// scope is what is known of one axis, or of the whole controller.
type scope struct {
	view   paramset.View     // the values on the controller
	edits  map[string]string // by name, as typed, with a unit unless raw
	marks  map[string]mark
	status device.Status
	trace  trace
}

func (s *session) axes() []device.Axis { return s.Controller.Identity().Axes }
func (s *session) current() *scope     { return s.scopes[s.selected] }

// close waits for the motions to stop and put back what they borrowed.
func (s *session) close() error {
	s.end()
	s.workers.Wait()
	return s.connection.Close()
}

// connect opens a port and reads the controller. STOP works as soon as the port is open.
func (w *window) connect(options connect.Options) {
	w.askBeforeLosingDrafts(w.drafts(), tr("Connect and lose the drafts?"), tr("Connect"), func() { w.connectAnd(options, func() {}) })
}

func (w *window) connectToLast() { w.connect(optionsOf(w.remembered.Last)) }

func optionsOf(c settings.Connection) connect.Options {
	return connect.Options{Port: c.Port, Model: c.Model, Baud: c.Baud}
}

// connectAnd runs entered on the UI thread once the controller is shown.
func (w *window) connectAnd(options connect.Options, entered func()) {
	options.Home, options.Traffic = w.home, &connect.Traffic{}
	w.start(tr("Connecting to %s", options.Port), func(ctx context.Context, progress paramset.Progress) (func(), error) {
		const searchShare, whole = 30, 100 // of the progress; the rest is the reading
		options.Search = &connect.Search{Progress: func(done, total int) { progress(searchShare*done/total, whole) }}
		connection, err := connect.Open(ctx, options)
		if err != nil {
			return nil, err
		}
		s := &session{
			Bench:      paramset.Bench{Controller: connection.Controller, Folder: connection.Folder},
			connection: connection, options: options, motions: map[device.Axis]context.CancelCauseFunc{}, jogging: map[device.Axis]bool{},
		}
		s.alive, s.end = context.WithCancel(w.alive)
		w.post(func() { w.session = s })
		f := &found{connection: connection}
		if err := f.read(ctx, func(done, total int) { progress(searchShare+(whole-searchShare)*done/total, whole) }); err != nil {
			w.post(func() { w.session = nil })
			if state, is := errors.AsType[*device.StateError](err); is && state.State.InMotion() {
				return func() { w.offerStop(options, state) }, s.close()
			}
			return nil, errors.Join(err, s.close())
		}
		return func() {
			w.enter(f.set, f.statuses)
			w.remember(func(s *settings.Settings) {
				s.Last = settings.Connection{Port: options.Port, Model: options.Model, Baud: options.Baud}
			})
			entered()
			w.tellOnConnecting(f)
		}, f.trouble
	})
}

// offerStop is for a controller that cannot be read while it moves.
func (w *window) offerStop(options connect.Options, state *device.StateError) {
	w.tell(toneCaution, tr("The controller cannot be read while it moves. %s", sentence(state.Error())), w.button(tr("Stop it"), func() {
		w.start(tr("Stopping"), func(ctx context.Context, _ paramset.Progress) (func(), error) {
			connection, err := connect.Open(ctx, options)
			if err != nil {
				return nil, err
			}
			err = errors.Join(connection.Controller.Stop(ctx), connection.Close())
			return func() { w.tell(toneDone, tr("It has been told to stop. Connect again once it stands.")) }, err
		})
	}).primary())
}

// enter shows a controller that has been read.
func (w *window) enter(set *paramset.Set, statuses []device.Status) {
	s := w.session
	s.fill(set)
	s.selected = s.axes()[0]
	s.observe(time.Now(), statuses)
	w.showSidebar(moveTab)
	s.workers.Go(func() { w.poll(s) })
}

// tellOnConnecting puts all that there is to say into one message.
func (w *window) tellOnConnecting(f *found) {
	warnings, loans, drift := f.warnings, f.loans, f.drift
	var lines, names []string
	var buttons []fyne.CanvasObject
	for _, warning := range warnings {
		lines = append(lines, translate(warning))
	}
	for _, loan := range loans {
		names = append(names, tr("%s of axis %d", loan.Name, loan.Axis))
	}
	if len(names) > 0 {
		lines = append(lines, tr("A motion was cut off the last time. What it had borrowed is back as it was: %s.", strings.Join(names, ", ")))
	}
	if drift != nil {
		lines = append(lines, tr("The controller differs from how Stagewright left it: %s.", drift.Summary()))
		buttons = append(buttons, w.button(tr("Show…"), func() { w.showBackup(*drift) }))
	}
	if len(lines) > 0 {
		w.tell(toneCaution, strings.Join(lines, "\n"), buttons...)
	}
}

// disconnect asks first if edits would be lost.
func (w *window) disconnect() {
	s, edits := w.session, w.unwritten()
	w.askBeforeLosing(edits, tr("Disconnect and lose the edits?"),
		plural(edits, "1 edit has not been written to the controller.", "%d edits have not been written to the controller."), tr("Disconnect"), func() {
			if w.task != nil { // begun while the question was open
				w.tell(toneCaution, tr("Wait until the running action has ended, or stop it."))
				return
			}
			w.session = nil
			w.showSidebar(connectTab)
			w.start(tr("Disconnecting"), func(context.Context, paramset.Progress) (func(), error) { return nil, s.close() })
		})
}

// reconnect opens the port anew, after a restart of the controller. A baud of 0 keeps the rate.
// The edits of parameters go along; the pages' drafts don't.
func (w *window) reconnect(baud int, then func()) {
	s := w.session
	options := s.options
	options.Model, options.Baud = s.model.ID(), cmp.Or(baud, s.connection.Baud)
	entered := func() {
		for axis, scope := range w.session.scopes {
			if before := s.scopes[axis]; before != nil {
				scope.edits = before.edits
			}
		}
		w.session.revision++
		then()
	}
	w.session = nil
	w.showSidebar(connectTab)
	w.start(tr("Disconnecting"), func(context.Context, paramset.Progress) (func(), error) {
		return func() { w.connectAnd(options, entered) }, s.close()
	})
}

// poll keeps the selected axis live, and looks at the others once a second.
// An axis that this window moves reports by itself.
func (w *window) poll(s *session) {
	const pause, roundsPerSweep = 200 * time.Millisecond, 4
	for round, failures := 0, 0; s.sleep(pause); round++ {
		var axes []device.Axis
		var ended int
		w.post(func() {
			ended = s.ended
			for _, axis := range s.axes() {
				if s.motions[axis] == nil && (round%roundsPerSweep == 0 || axis == s.selected) {
					axes = append(axes, axis)
				}
			}
		})
		if s.alive.Err() != nil || len(axes) == 0 {
			continue
		}
		statuses, err := s.Controller.Status(s.alive, axes...)
		read := time.Now()
		w.post(func() {
			if w.session != s {
				return
			}
			if err != nil && s.lost == nil {
				w.letGo()
				w.tell(toneFault, sentence(err.Error())+" "+tr("Your edits are kept, and the window connects again by itself."))
			} else if err == nil && s.lost != nil {
				w.tell(toneDone, tr("The controller answers again."))
			}
			s.lost = err
			if s.ended == ended { // or else an action has shown something newer
				s.observe(read, statuses)
			}
		})
		if failures++; !errors.Is(err, device.ErrLine) {
			failures = 0
		} else if failures > 1 { // one may be a lost byte
			w.recover(s)
			failures = 0
		}
	}
}

// observe takes statuses in, but for axes that have set off since they were asked.
func (s *session) observe(when time.Time, statuses []device.Status) {
	for _, status := range statuses {
		if s.motions[status.Axis] == nil {
			s.scopes[status.Axis].status = status
			s.scopes[status.Axis].trace.add(when, status.Progress)
		}
	}
}
