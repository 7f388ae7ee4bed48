package wizard

import (
	"context"
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/device/ps3x"
	"stagewright/device/sim"
	"stagewright/internal/units"
	"stagewright/paramset"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// psModels are tried here. The other drivers try the wizard in their own tests.
var psModels = []string{"ps35", "ps30"}

func model(id string) device.Model { return must(connect.Find(connect.Models(), id)) }

// entry returns a built-in entry, with figures as "key=text" laid over it.
func entry(name string, figures ...string) catalog.Entry {
	e := catalog.Entry{Name: "Typed"}
	if name != "" {
		e = must(catalog.Load("no such folder").Find(name))
	}
	for _, figure := range figures {
		key, text, _ := strings.Cut(figure, "=")
		e = must(e.With(key, text, catalog.User))
	}
	return e
}

// servoSlide has 2000 counts to the millimetre.
func servoSlide() catalog.Entry {
	return entry("", "kind=linear", "motor=dc", "pitch=1", "gear=1", "encoder_lines=500", "switches=2", "travel=50", "speed=5")
}

// rig is the wizard on a simulator at the slowest pace that the manual allows, with a person beside the stage.
type rig struct {
	paramset.Bench
	t        *testing.T
	sim      *sim.Controller
	proposal *Proposal
	stage    sim.Stage
	faults   []sim.Fault
	results  []Result

	moving     bool
	seen, rest float64 // where the stage is, and where its last motion began
}

func onRig(t *testing.T, id string, test func(*rig)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		simulator := must(sim.New(id, sim.Options{CommandTime: 40 * time.Millisecond, LoseUnpaced: true}))
		controller := must(ps3x.Open(t.Context(), simulator.Connect(), ps3x.Options{}))
		defer func() { _ = controller.Close() }()
		test(&rig{Bench: paramset.Bench{Controller: controller, Folder: t.TempDir()}, t: t, sim: simulator})
	})
}

func (r *rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

// setUp writes the entry to an axis that fits its motor, and mounts its stage there.
func (r *rig) setUp(e catalog.Entry) {
	r.t.Helper()
	axis := device.Axis(1)
	if e.Motor == device.DC {
		axis = 3
	}
	before := must(r.Snapshot(r.t.Context(), []device.Axis{axis}, nil))
	proposal := Propose(before.Model, axis, e, before.Sections[axis].Values)
	_, err := r.Apply(r.t.Context(), proposal.Plan(before), false, nil)
	r.must(err)
	r.proposal, r.stage = proposal, proposal.simulated()
	r.must(Mount(r.sim, axis, e))
}

// place moves the stage as a hand would.
func (r *rig) place(start float64) {
	r.stage.Start = start
	r.must(r.sim.Attach(int(r.proposal.Axis), r.stage))
	r.plant(r.faults...)
}

func (r *rig) plant(faults ...sim.Fault) {
	r.faults = faults
	r.must(r.sim.Plant(int(r.proposal.Axis), faults...))
}

func (r *rig) probe() sim.Probe { return r.sim.Probe(int(r.proposal.Axis)) }

// check returns a Check, with or without the person.
func (r *rig) check(attended bool) Check {
	c := Check{Controller: r.Controller, Proposal: r.proposal, Done: func(result Result) { r.results = append(r.results, result) }}
	if !attended {
		return c
	}
	c.Watch = func(now device.Status) {
		if now.State.InMotion() && !r.moving {
			r.rest = r.seen
		}
		r.seen, r.moving = r.probe().Place, now.State.InMotion()
	}
	c.Ask = r.answer
	return c
}

// answer tells what the simulator's instruments show.
func (r *rig) answer(_ context.Context, q Question) (Answer, error) {
	place := r.probe().Place
	switch {
	case q.Unit != "":
		if moved := place - r.rest; (moved < 0) != strings.Contains(q.Text, "towards") {
			return Answer{Reply: OtherWay}, nil
		}
		return Answer{Distance: units.Number(place - r.rest)}, nil
	case strings.Contains(q.Text, "stands on a switch"):
		r.place(-0.1)
	case strings.Contains(q.Text, "stands clear"):
		r.place(5)
	case place > 0 && place < r.stage.Travel:
		return Answer{Reply: No}, nil
	case (place <= 0) != strings.Contains(q.Text, "negative end"):
		return Answer{Reply: OtherWay}, nil
	}
	return Answer{Reply: Yes}, nil
}

func (r *rig) finds(err error, kind FaultKind, words ...string) {
	r.t.Helper()
	found, is := errors.AsType[*Fault](err)
	if !is || found.Kind != kind {
		r.t.Fatalf("got %v, want the fault %s", err, kind)
	}
	expectWords(r.t, found.Error(), words...)
	if r.probe().Powered {
		r.t.Error("the motor is still on")
	}
}

// asWritten checks that the first motion has put back all that it borrowed.
func (r *rig) asWritten() {
	r.t.Helper()
	for name, want := range r.proposal.values() {
		if got := must(r.Controller.Read(r.t.Context(), r.proposal.Axis, name)); got != want {
			r.t.Errorf("%s is %d afterwards, not %d", name, got, want)
		}
	}
}

func expectWords(t *testing.T, text string, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			t.Errorf("%q is missing from:\n%s", word, text)
		}
	}
}
