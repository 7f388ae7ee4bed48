package connect_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/device/sim"
	"stagewright/internal/faultline"
	"stagewright/paramset"
)

var everyByte = flag.Bool("every-byte", false, "plant each fault at every byte and moment, not at a sample")

// subject is a controller with what the steps need to know of it.
type subject struct {
	name, model string
	options     sim.Options
	axis        device.Axis
	old, new    device.Values // of the write
	distance    device.Counts // of a move that takes about a second
	speed       device.Speed  // of a jog
	emergency   func(*sim.Controller) error
	forgets     bool // it keeps no setting without power
	unchecked   bool // nothing proves a target before the move
	extra       bool // only with -every-byte
}

func psSubject(name, model string, setup ...string) subject {
	return subject{
		name: name, model: model, axis: 1, distance: 12345, speed: 5000,
		options: sim.Options{CommandTime: 40 * time.Millisecond, LoseUnpaced: true, Setup: setup},
		// The new percentages in the old range would be more than twice the current.
		old:       device.Values{"AMPSHNT": 1, "DRICUR": 25, "HOLCUR": 12, "PVEL": 234567, "LMK": 3, "SLMIN": -900000, "SLMAX": 900000},
		new:       device.Values{"AMPSHNT": 0, "DRICUR": 60, "HOLCUR": 35, "PVEL": 345678},
		emergency: func(c *sim.Controller) error { return c.Plant(1, sim.NoRelease) },
		extra:     len(setup) > 1,
	}
}

func smsSubject(name string, mode device.Raw, setup ...string) subject {
	return subject{
		name: name, model: "sms60", axis: 1, distance: 12345, speed: 3000, extra: len(setup) > 0,
		options:   sim.Options{CommandTime: 70 * time.Millisecond, LoseUnpaced: true, Setup: setup},
		old:       device.Values{"PCR": 45, "VEL": 237, "ACC": 15, "MOD": mode},
		new:       device.Values{"PCR": 35, "VEL": 345, "ACC": 26},
		emergency: func(c *sim.Controller) error { return c.Plant(1, sim.NoRelease) },
	}
}

func pwxSubject(name string, addresses []int, setup ...string) subject {
	return subject{
		name: name, model: "pwx", axis: 0, distance: 12345, speed: 5000, forgets: true, unchecked: len(setup) > 0,
		options:   sim.Options{Axes: addresses, Setup: setup},
		old:       device.Values{"SZ": 1, "WV": 2, "V": 1250, "A": 450},
		new:       device.Values{"SZ": 2, "WV": 3, "V": 2375, "A": 675},
		emergency: func(c *sim.Controller) error { return c.Plant(0, sim.UnpluggedSwitches) }, // it has no other such input
	}
}

var subjects = []subject{
	psSubject("ps35", "ps35"),
	psSubject("ps30", "ps30", "TERM=0"),
	psSubject("ps35-crlf", "ps35", "TERM=1", "COMEND=1"),
	psSubject("ps30-lf", "ps30", "TERM=2", "COMEND=2"),
	smsSubject("sms60", 1),
	smsSubject("sms60-relative", 0, "TERM=1"),
	{
		name: "mx4q", model: "mx4q", axis: 1, distance: 5432, speed: 3000,
		old:       device.Values{"A": 0x20, "V": 0x0678, "Y": 0x60},
		new:       device.Values{"A": 0x31, "V": 0x1234, "Y": 0x55},
		emergency: func(c *sim.Controller) error { return c.SetInput(1, "stop", 1) },
	},
	pwxSubject("pwx", []int{0, 1}),
	pwxSubject("pwx-no-echo", nil, "0E 0XP8 0SSA1"),
}

func forEachSubject(t *testing.T, test func(*testing.T, subject)) {
	for _, s := range subjects {
		if !s.extra || *everyByte {
			t.Run(s.name, func(t *testing.T) { test(t, s) })
		}
	}
}

// sample returns the numbers below count, or about that many of them, evenly spread.
func sample(count, many int) (chosen []int) {
	step := max(1, count/many)
	if *everyByte {
		step = 1
	}
	for i := step / 2; i < count; i += step {
		chosen = append(chosen, i)
	}
	return chosen
}

// rig is a user's connection to a simulator, over a bad cable.
type rig struct {
	subject
	paramset.Bench
	t          *testing.T
	ctx        context.Context
	sim        *sim.Controller
	home       string
	cable      *faultline.Port
	connection *connect.Connection

	guard sync.Mutex
	heard []string // by the simulator
}

// unplugged runs a test in simulated time.
func (s subject) unplugged(t *testing.T, name string, test func(*rig)) {
	t.Run(name, func(t *testing.T) {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
			defer cancel()
			r := &rig{subject: s, t: t, ctx: ctx, home: t.TempDir()}
			s.options.OnCommand = func(line string) {
				r.guard.Lock()
				defer r.guard.Unlock()
				r.heard = append(r.heard, line)
			}
			var err error
			r.sim, err = sim.New(s.model, s.options)
			r.must(err)
			defer r.hangUp()
			test(r)
		})
	})
}

// run starts a test connected, with the old values written and the axis powered.
func (s subject) run(t *testing.T, name string, test func(*rig)) {
	s.unplugged(t, name, func(r *rig) {
		r.reconnect(s.model)
		r.must(r.Controller.Write(r.ctx, s.axis, nil, s.old, nil))
		r.must(r.Controller.PowerOn(r.ctx, s.axis))
		r.commands()
		test(r)
	})
}

func (r *rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) hangUp() {
	if r.connection != nil {
		r.must(r.connection.Close())
	}
	r.connection = nil
}

func (r *rig) plug(o faultline.Options) {
	r.hangUp()
	r.cable = faultline.New(r.sim.Connect(), o)
}

// open detects the model if it is "".
func (r *rig) open(model string, asSerial bool) error {
	c, err := connect.OpenOnCable(r.ctx, r.cable, asSerial, connect.Options{Model: model, Home: r.home})
	if err == nil {
		r.connection, r.Bench = c, paramset.Bench{Controller: c.Controller, Folder: c.Folder}
	}
	return err
}

// reconnect is the next program, on a sound cable.
func (r *rig) reconnect(model string) {
	r.t.Helper()
	r.plug(faultline.Options{})
	r.must(r.open(model, false))
	_, err := r.connection.PutBack(r.ctx)
	r.must(err)
}

// commands returns the lines that the simulator has got since the last call.
func (r *rig) commands() (lines []string) {
	r.guard.Lock()
	defer r.guard.Unlock()
	lines, r.heard = r.heard, nil
	return lines
}

func (r *rig) probe() sim.Probe { return r.sim.Probe(int(r.axis)) }

func (r *rig) settings() device.Values {
	r.t.Helper()
	values := device.Values{}
	for _, p := range r.Controller.Model().Table().Stored(r.axis) {
		var err error
		values[p.Name], err = r.Controller.Read(r.ctx, r.axis, p.Name)
		r.must(err)
	}
	return values
}

func (r *rig) holds(want device.Values) {
	r.t.Helper()
	got := r.settings()
	for _, name := range slices.Sorted(maps.Keys(want)) {
		if got[name] != want[name] {
			r.t.Errorf("%s is %d, want %d", name, got[name], want[name])
		}
	}
}

func (r *rig) plan() *paramset.Plan {
	r.t.Helper()
	plan, err := r.PlanValues(r.ctx, map[device.Axis]device.Values{r.axis: r.new}, nil)
	r.must(err)
	return plan
}

func (r *rig) undo() {
	r.t.Helper()
	plan, err := r.PlanUndo(r.ctx, nil)
	r.must(err)
	_, err = r.Apply(r.ctx, plan, false, nil)
	r.must(err)
}

func (r *rig) struck() {
	r.t.Helper()
	if r.cable.Injected() == 0 {
		r.t.Error("the fault has not struck")
	}
}

// lineError wants an error on which the window reconnects, and which says what to check.
func (r *rig) lineError(err error) {
	r.t.Helper()
	if !errors.Is(err, device.ErrLine) || !strings.Contains(err.Error(), "check") {
		r.t.Errorf("got the error %v, want ErrLine with what to check", err)
	}
}

// cost is what an action takes on a sound line.
type cost struct {
	bytes [2]int // by faultline.Way
	time  time.Duration
}

// measure runs an action once. prepare returns it.
func (s subject) measure(t *testing.T, prepare func(*rig) func() error) (c cost) {
	s.run(t, "sound", func(r *rig) {
		action := prepare(r)
		out, in, start := r.cable.Count(faultline.ToController), r.cable.Count(faultline.ToHost), time.Now()
		r.must(action())
		c = cost{[2]int{r.cable.Count(faultline.ToController) - out, r.cable.Count(faultline.ToHost) - in}, time.Since(start)}
	})
	return c
}

// atEachByte runs a test with a fault of each kind at the bytes of both ways, or at about that many of each.
func (s subject) atEachByte(t *testing.T, bytes [2]int, many int, kinds []faultline.Fault, test func(*rig, faultline.Fault)) {
	for _, f := range kinds {
		for _, f.Way = range []faultline.Way{faultline.ToController, faultline.ToHost} {
			for _, f.At = range sample(bytes[f.Way], many) {
				s.run(t, nameOf(f), func(r *rig) { test(r, f) })
			}
		}
	}
}

func nameOf(f faultline.Fault) string {
	name := fmt.Sprintf("byte %d %v %s", f.At, f.Way, f.Kind)
	if f.After != "" {
		name = "after " + f.After + " " + name
	}
	switch {
	case f.Flip != 0:
		return fmt.Sprintf("%s by %02x", name, f.Flip)
	case f.Delay != 0:
		return fmt.Sprint(name, " by ", f.Delay)
	}
	return name
}
