package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/device/sim"
	"stagewright/paramset"
)

// candidate is all that the suite is told of a model. The steps are the same for each.
type candidate struct {
	model      string
	axes       []int
	axis       int           // the one that is scrambled and moved
	counts     float64       // in 1 mm of the simulator's slide
	slack      float64       // counts that a servo may end off its target
	standsWhen time.Duration // after a jog is killed
}

var candidates = []candidate{
	{"ps35", []int{1, 2, 3}, 1, 10_000, 0, time.Second},
	{"ps30", []int{1, 2, 3}, 1, 10_000, 0, time.Second},
	{"sms60", []int{1, 2}, 2, 5000, 0, 3 * time.Second},
	{"mx4q", []int{0, 5}, 5, 2000, 4, time.Second},
	{"pwx", []int{0, 5}, 5, 25_600, 0, 3 * time.Second},
}

// trial is a candidate's simulator on a pseudo-terminal.
type trial struct {
	shell
	candidate
	simulator *sim.Controller
	lastHeard *atomic.Pointer[time.Time] // when the simulator took its last command
}

func TestConformance(t *testing.T) {
	t.Parallel()
	if len(candidates) != len(connect.Models()) {
		t.Errorf("%d of %d models are tried", len(candidates), len(connect.Models()))
	}
	// They mostly wait, so all run at once, whatever -parallel allows.
	var running sync.WaitGroup
	for _, c := range candidates {
		running.Go(func() { t.Run(c.model, c.conform) })
	}
	running.Wait()
}

func (c candidate) conform(t *testing.T) {
	r := c.serve(t)
	for _, step := range []struct {
		name string
		run  func(trial)
	}{
		{"identify", trial.identify},
		{"export,scramble,import", trial.roundTrip},
		{"reference", trial.reference},
		{"move", trial.move},
		{"jog", trial.jog},
		{"stop", trial.stop},
		{"killed jog", trial.killedJog},
	} {
		if !t.Run(step.name, func(t *testing.T) { r.t = t; step.run(r) }) {
			return
		}
	}
	for _, axis := range c.axes {
		if probe := r.simulator.Probe(axis); probe.Crashed || axis != c.axis && math.Abs(probe.Place-4) > 0.01 {
			t.Errorf("axis %d has crashed, or moved unasked: %+v", axis, probe)
		}
	}
}

func (c candidate) serve(t *testing.T) trial {
	lastHeard := &atomic.Pointer[time.Time]{}
	simulator, err := sim.New(c.model, sim.Options{Axes: c.axes, OnCommand: func(string) { lastHeard.Store(new(time.Now())) }})
	if err != nil {
		t.Fatal(err)
	}
	link := filepath.Join(t.TempDir(), "port")
	ctx, cancel := context.WithCancel(context.Background())
	ready, served := make(chan struct{}), make(chan error, 1)
	go func() { served <- simulator.ServePTY(ctx, link, func() { close(ready) }) }()
	select {
	case <-ready:
	case err := <-served:
		cancel()
		t.Fatal(err)
	}
	t.Cleanup(func() {
		cancel()
		if err := <-served; err != nil {
			t.Error(err)
		}
	})
	return trial{shell{t, link, t.TempDir()}, c, simulator, lastHeard}
}

// onAxis completes a command line for the axis under test.
func (r trial) onAxis(format string, args ...any) string {
	return fmt.Sprintf(format, args...) + fmt.Sprintf(" --model %s --axis %d", r.model, r.axis)
}

// act runs a command that reports the axis's status.
func (r trial) act(format string, args ...any) (status statusResult) {
	r.t.Helper()
	out, _ := r.run(r.onAxis(format+" --json", args...))
	if err := json.Unmarshal([]byte(out), &status); err != nil {
		r.t.Fatal(err)
	}
	return status
}

func (r trial) probe() sim.Probe { return r.simulator.Probe(r.axis) }

func (r trial) exported(line, name string) (string, *paramset.Set) {
	r.t.Helper()
	path := filepath.Join(r.home, name)
	r.run(line, path)
	content, err := os.ReadFile(path)
	if err != nil {
		r.t.Fatal(err)
	}
	set, err := paramset.ReadFile(path, nil)
	if err != nil {
		r.t.Fatal(err)
	}
	return string(content), set
}

func (r trial) identify() {
	var info struct {
		Model string
		Axes  []int
	}
	out, _ := r.run("info --json")
	if err := json.Unmarshal([]byte(out), &info); err != nil || info.Model != r.model || !slices.Equal(info.Axes, r.axes) {
		r.t.Errorf("got %s", out)
	}
}

func (r trial) roundTrip() {
	export := "export --model " + r.model
	backup, before := r.exported(export, "backup.toml")
	wanted, edits := map[device.Axis]device.Values{}, ""
	for _, axis := range []device.Axis{device.Axis(r.axis), device.Global} {
		wanted[axis] = scramble(before.Model, axis, before.Sections[axis].Values)
		for _, p := range before.Model.Table().Stored(axis) {
			if value, changed := wanted[axis][p.Name]; changed {
				edits += fmt.Sprintf(" %s=%s", p.Name, p.FormatRaw(value))
			} else if p.Role != device.LineSetting {
				r.t.Logf("%s cannot take another value", p.Name)
			}
		}
	}
	if stored := before.Model.Table().Stored(device.Axis(r.axis)); len(wanted[device.Axis(r.axis)]) <= len(stored)*3/4 {
		r.t.Fatalf("of %d parameters only these can change:%s", len(stored), edits)
	}
	r.run(r.onAxis("set%s", edits))
	_, scrambled := r.exported(export, "scrambled.toml")
	for _, axis := range before.Axes() {
		for name, value := range before.Sections[axis].Values.With(wanted[axis]) {
			if got := scrambled.Sections[axis].Values[name]; !before.Model.Table().Find(name).Matches(value, got) {
				r.t.Errorf("%v: %s is %d after the scramble, want %d", axis, name, got, value)
			}
		}
	}
	r.run("import --model "+r.model, filepath.Join(r.home, "backup.toml"))
	if restored, _ := r.exported(export, "restored.toml"); restored != backup {
		r.t.Errorf("the import left\n%s\nof\n%s", restored, backup)
	}
}

// scramble finds another value for each stored parameter that can safely take one: it is
// no setting of the line, the model doesn't refuse it, and the kind of motor stays.
func scramble(model device.Model, axis device.Axis, held device.Values) device.Values {
	changes := device.Values{}
	for _, p := range model.Table().Stored(axis) {
		old := held[p.Name]
		step := 2*p.Tolerance + 1
		others := []device.Raw{old - step, old + step, old << 1, p.Range[0], p.Range[1]}
		for _, choice := range p.Choices {
			others = append(others, choice.Value)
		}
		for bit := range p.Bits {
			others = append(others, 1<<bit)
		}
		for _, other := range others {
			tried := changes.With(device.Values{p.Name: other})
			refused := slices.ContainsFunc(model.Check(held, tried), func(f device.Finding) bool { return f.Severity == device.Refusal })
			if p.Role != device.LineSetting && !p.Matches(old, other) && p.Validate(other) == nil && !refused && model.Motor(held.With(tried)) == model.Motor(held) {
				changes = tried
				break
			}
		}
	}
	return changes
}

func (r trial) reference() {
	r.act("init")
	start := r.probe().Place
	status := r.act("home")
	if probe := r.probe(); !status.Referenced || math.Abs(float64(status.Counts)) > r.slack || probe.Moving || probe.Place == start {
		r.t.Errorf("got %+v with the slide at %+v", status, probe)
	}
}

func (r trial) move() {
	zero := r.probe().Place
	for _, move := range []struct {
		how          string
		amount, ends float64 // mm
	}{{"to", 1.5, 1.5}, {"by", -0.5, 1}} {
		status := r.act("move --%s %.0f", move.how, move.amount*r.counts)
		travelled := (r.probe().Place - zero) * r.counts
		if want := move.ends * r.counts; math.Abs(travelled-want) > r.slack+0.5 || math.Abs(float64(status.Counts)-want) > r.slack {
			r.t.Errorf("--%s %g mm: the slide is %.1f counts from zero and the counter at %d, want %.0f", move.how, move.amount, travelled, status.Counts, want)
		}
	}
}

func (r trial) jog() {
	start := r.probe().Place
	status := r.act("jog --speed %.0f --for 1s", r.counts/2)
	// The upper bound is the distance of a killed jog, since a busy machine lets go late.
	probe := r.probe()
	if mm := probe.Place - start; mm < 0.3 || mm > 0.5*(1+r.standsWhen.Seconds()) || probe.Moving || status.State != device.Ready {
		r.t.Errorf("1 s at 0.5 mm/s went %.3f mm, and ended as %+v", mm, status)
	}
}

// killUnderWay runs a motion as a process, and kills that when the slide has gone 0.3 mm.
func (r trial) killUnderWay(line string) {
	r.t.Helper()
	var log strings.Builder
	start := r.probe().Place
	process := exec.Command("stagectl", strings.Fields(line+" --port "+r.port)...)
	process.Env, process.Stderr = append(os.Environ(), "STAGEWRIGHT_HOME="+r.home), &log
	if err := process.Start(); err != nil {
		r.t.Fatal(err)
	}
	underWay := func() bool { probe := r.probe(); return probe.Place > start+0.3 && probe.Velocity > 0 }
	setOff := false
	for giveUp := time.Now().Add(30 * time.Second); !setOff && time.Now().Before(giveUp); setOff = underWay() {
		time.Sleep(10 * time.Millisecond)
	}
	_ = process.Process.Kill()
	if _ = process.Wait(); !setOff {
		r.t.Fatalf("%s never set off: %s", line, &log)
	}
}

func (r trial) expectStanding(when string) {
	r.t.Helper()
	first := r.probe()
	time.Sleep(300 * time.Millisecond)
	if then := r.probe(); first.Moving || then.Moving || math.Abs(then.Position-first.Position) > r.slack {
		r.t.Fatalf("%s the slide moves: %+v, then %+v", when, first, then)
	}
}

func (r trial) stop() {
	target := r.probe().Place + 80
	r.killUnderWay(r.onAxis("move --by %.0f", 80*r.counts))
	if !r.probe().Moving {
		r.t.Fatal("there is nothing to stop")
	}
	r.run("stop")
	r.expectStanding("after stop")
	if place := r.probe().Place; place > target-1 {
		r.t.Errorf("it ran on to %g mm", place)
	}
}

func (r trial) killedJog() {
	r.killUnderWay(r.onAxis("jog --speed %.0f --for 60s", r.counts/2))
	// On a busy computer the simulator may get to the dead program's last command late.
	for time.Sleep(r.standsWhen); time.Since(*r.lastHeard.Load()) < r.standsWhen; {
		time.Sleep(10 * time.Millisecond)
	}
	r.expectStanding(fmt.Sprint(r.standsWhen, " after the kill"))

	r.act("move --by 10")
	backup, err := paramset.ReadFile(filepath.Join(r.home, "backup.toml"), nil)
	if err != nil {
		r.t.Fatal(err)
	}
	_, now := r.exported(r.onAxis("export"), "afterward.toml")
	for name, want := range backup.Sections[device.Axis(r.axis)].Values {
		if got := now.Sections[device.Axis(r.axis)].Values[name]; got != want {
			r.t.Errorf("after all motions %s is %d, and was %d", name, got, want)
		}
	}
	if ledgers, _ := filepath.Glob(filepath.Join(r.home, "controllers", "*", "borrowed.toml")); len(ledgers) > 0 {
		r.t.Errorf("loans are still open in %s", ledgers)
	}
}
