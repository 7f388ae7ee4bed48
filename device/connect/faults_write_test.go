package connect_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"stagewright/device"
	"stagewright/device/sim"
	"stagewright/internal/faultline"
	"stagewright/paramset"
)

func writing(r *rig) func() error {
	plan := r.plan()
	return func() error {
		_, err := r.Apply(r.ctx, plan, false, nil)
		return err
	}
}

// write applies the new values, and saves them where there is a FRAM.
func (r *rig) write(plan *paramset.Plan) (paramset.Outcome, error) {
	_, hasFRAM := r.Controller.(device.FRAM)
	return r.Apply(r.ctx, plan, hasFRAM, nil)
}

// toldTheTruth holds the report of a write that failed against what the controller holds now.
func (r *rig) toldTheTruth(outcome paramset.Outcome, err error, before, now device.Values) {
	r.t.Helper()
	_, unknown, _ := strings.Cut(err.Error(), "or not confirmed: ")
	_, written, _ := strings.Cut(err.Error(), "Written to ")
	names := func(text, name string) bool {
		line, _, _ := strings.Cut(text, ".\n")
		return slices.Contains(strings.Fields(strings.ReplaceAll(line, ",", " ")), name)
	}
	for name, value := range now {
		wanted, changes := r.new[name]
		_, arrived := outcome.Arrived[r.axis][name]
		switch {
		case value != before[name] && (!changes || value != wanted):
			r.t.Errorf("%s is %d, neither old nor new", name, value)
		case arrived && (value != wanted || !names(written, name)):
			r.t.Errorf("%s is %d after the report: %v", name, value, err)
		case changes && !arrived && !names(unknown, name):
			r.t.Errorf("%s is not named as unconfirmed: %v", name, err)
		}
	}
}

// keptTheCurrent compares the highest current so far with what the old and the new values give on a fresh simulator.
func (r *rig) keptTheCurrent() {
	r.t.Helper()
	if _, commanded := r.new["DRICUR"]; !commanded { // elsewhere switches set it, or it follows the load
		return
	}
	var most float64
	for _, v := range []device.Values{r.old, r.new} {
		setup := []string{fmt.Sprint("DRICUR1=", v["DRICUR"]), fmt.Sprint("HOLCUR1=", v["HOLCUR"]), fmt.Sprint("AMPSHNT1=", v["AMPSHNT"]), "INIT1"}
		twin, err := sim.New(r.model, sim.Options{Setup: setup})
		r.must(err)
		most = max(most, twin.Probe(1).PeakAmperes)
	}
	if peak := r.probe().PeakAmperes; peak > most || peak == 0 {
		r.t.Errorf("the current rose to %g A, want %g A at most", peak, most)
	}
}

func saves(line string) bool { return strings.HasPrefix(line, "SAVE") }

func TestFaultsCutAWrite(t *testing.T) {
	forEachSubject(t, func(t *testing.T, s subject) {
		if s.model == "mx4q" { // the new A with the old V would be above the limit of their sum
			s.old, s.new = s.old.With(device.Values{"V": 0xF000}), s.new.With(device.Values{"A": 0x2000, "V": 0x3456})
		}
		kinds := []faultline.Fault{{Kind: faultline.Cut}, {Kind: faultline.Mute}}
		s.atEachByte(t, s.measure(t, writing).bytes, 3, kinds, func(r *rig, f faultline.Fault) {
			before, plan := r.settings(), r.plan()
			r.cable.Plant(f)
			outcome, err := r.write(plan)
			whole := err == nil || strings.HasPrefix(err.Error(), "saving") // only a line end or an echo was left to come
			if !whole {
				r.lineError(err)
			}
			r.reconnect([]string{s.model, ""}[f.At%2])
			if whole {
				r.holds(r.new)
			} else if r.toldTheTruth(outcome, err, before, r.settings()); outcome.Saved || slices.ContainsFunc(r.commands(), saves) {
				r.t.Error("it was saved to FRAM")
			}
			r.undo()
			r.holds(before)
			r.keptTheCurrent()
		})
	})
}

// looseContact is a controller whose line comes back as soon as a write has failed.
type looseContact struct {
	device.Controller
	device.FRAM
	cable *faultline.Port
}

func (c looseContact) Write(ctx context.Context, axis device.Axis, from, changes device.Values, arrived func(string, device.Raw)) error {
	defer c.cable.Silence(false)
	return c.Controller.Write(ctx, axis, from, changes, arrived)
}

// On a line that stays cut, no SAVE could arrive anyway.
func TestFaultsLooseContactSavesNothing(t *testing.T) {
	s := subjects[0]
	for _, at := range sample(s.measure(t, writing).bytes[faultline.ToController], 6) {
		f := behind("", at, faultline.Mute, 0)
		s.run(t, nameOf(f), func(r *rig) {
			before, plan := r.settings(), r.plan()
			r.Controller = looseContact{r.Controller, r.Controller.(device.FRAM), r.cable}
			r.cable.Plant(f)
			outcome, err := r.write(plan)
			r.lineError(err)
			if outcome.Saved || slices.ContainsFunc(r.commands(), saves) {
				r.t.Error("it was saved to FRAM")
			}
			r.undo() // in the same session, with half a line in the controller
			r.holds(before)
			r.keptTheCurrent()
		})
	}
}

// After a cut the user may not undo, but power the axis on, or write again.
func TestFaultsCutAChangeOfRange(t *testing.T) {
	forEachSubject(t, func(t *testing.T, s subject) {
		if _, has := s.new["AMPSHNT"]; !has {
			return
		}
		up := s
		up.old, up.new = s.old.With(s.new), s.old
		for way, s := range map[string]subject{"down": s, "up": up} {
			cuts := []faultline.Fault{behind("AMPSHNT1=", 3, faultline.Cut, 0)}
			for _, at := range sample(s.measure(t, writing).bytes[faultline.ToController], 3) {
				cuts = append(cuts, behind("", at, faultline.Cut, 0))
			}
			for _, f := range cuts {
				for name, next := range map[string]func(*rig) error{
					"power on": func(r *rig) error { return r.Controller.PowerOn(r.ctx, r.axis) },
					"again":    func(r *rig) error { return writing(r)() },
				} {
					s.run(t, fmt.Sprint(way, " ", nameOf(f), " ", name), func(r *rig) {
						write := writing(r)
						r.cable.Plant(f)
						_ = write() // TestFaultsCutAWrite looks at that
						r.struck()
						r.reconnect(s.model)
						r.must(next(r))
						r.keptTheCurrent()
					})
				}
			}
		}
	})
}

// A drive that is left in a definition stores nothing until XT, so only a power cycle ends that safely.
func TestFaultsCutASequence(t *testing.T) {
	const number, old, trial, wanted = 2, "A5 V1 D12800 G", "RS2", "A7 V2 D25600 G"
	planFor := func(r *rig, text string) func() error {
		plan, err := r.PlanSequences(r.ctx, r.axis, device.Sequences{number: text}, nil)
		r.must(err)
		return func() error {
			_, err := r.Apply(r.ctx, plan, false, nil)
			return err
		}
	}
	prepare := func(r *rig) func() error {
		r.must(planFor(r, old)())
		return planFor(r, wanted)
	}
	s := pwxSubject("pwx", nil, "0E 0XP8")
	s.atEachByte(t, s.measure(t, prepare).bytes, 6, []faultline.Fault{{Kind: faultline.Cut}}, func(r *rig, f faultline.Fault) {
		write, start := prepare(r), r.probe().Position
		r.cable.Plant(f)
		cut := write()
		r.plug(faultline.Options{})
		if err := r.open(s.model, true); err != nil {
			if !strings.Contains(err.Error(), "switched off and on") {
				r.t.Errorf("the error %q does not tell the way out", err)
			}
			r.cutPower(time.Second)
			r.reconnect(s.model)
		}
		holds := func(texts ...string) {
			got, err := r.Controller.(device.SequenceStore).ReadSequence(r.ctx, r.axis, number)
			if err != nil || !slices.Contains(texts, got) {
				r.t.Errorf("the sequence is %q (%v) after %v, want one of %q", got, err, cut, texts)
			}
		}
		holds(old, trial, wanted)
		r.undo()
		holds(old)
		if r.probe().Position != start {
			r.t.Error("the stage has moved")
		}
	})
}

// halfLines end in the middle of a value, or just before the line end.
var halfLines = map[string][]string{
	"ps35": {"PVEL1=34", "PGO1"}, "ps30": {"DRICUR1=6", "PGO1"},
	"sms60": {"VEL1=34", "GO1"}, "mx4q": {"\x02V12", "\x02V1234\x03"}, "pwx": {"0SZ2", "0G"},
}

func TestFaultsLeaveHalfALine(t *testing.T) {
	forEachSubject(t, func(t *testing.T, s subject) {
		for _, half := range halfLines[s.model] {
			for _, model := range []string{s.model, ""} {
				s.run(t, half+" "+model, func(r *rig) {
					before, start := r.settings(), r.probe().Position
					r.plug(faultline.Options{})
					_, err := r.cable.Write([]byte(half))
					r.must(errors.Join(err, r.cable.Close()))
					r.reconnect(model)
					r.holds(before)
					r.standsAt(start)
				})
			}
		}
	})
}

// singleFaults are what noise does to one byte. Bit 1 turns a digit into another, and bit 7 into none.
var singleFaults = []faultline.Fault{
	{Kind: faultline.Drop}, {Kind: faultline.Double}, {Kind: faultline.Garble, Flip: 0x02}, {Kind: faultline.Garble, Flip: 0x80}, {Kind: faultline.Late},
}

func TestFaultsDamageAWrite(t *testing.T) {
	forEachSubject(t, func(t *testing.T, s subject) {
		s.atEachByte(t, s.measure(t, writing).bytes, 1, singleFaults, func(r *rig, f faultline.Fault) {
			before, plan := r.settings(), r.plan()
			r.cable.Plant(f)
			_, err := r.Apply(r.ctx, plan, false, nil)
			if r.reconnect(s.model); err == nil {
				r.holds(r.new)
			}
			r.undo()
			r.holds(before)
		})
	})
}
