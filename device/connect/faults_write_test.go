package connect_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"stagewright/device"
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

func saves(line string) bool { return strings.HasPrefix(line, "SAVE") }

func TestFaultsCutAWrite(t *testing.T) {
	forEachSubject(t, func(t *testing.T, s subject) {
		var most float64
		sound := s.measure(t, func(r *rig) func() error {
			write, old := writing(r), r.probe().PeakAmperes
			return func() error {
				err := write()
				if most = max(old, r.probe().Amperes); r.probe().PeakAmperes > most {
					r.t.Errorf("the current rose to %g A, above %g A", r.probe().PeakAmperes, most)
				}
				return err
			}
		})
		kinds := []faultline.Fault{{Kind: faultline.Cut}, {Kind: faultline.Mute}}
		s.atEachByte(t, sound.bytes, 5, kinds, func(r *rig, f faultline.Fault) {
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
			if peak := r.probe().PeakAmperes; peak > most {
				r.t.Errorf("the current rose to %g A, above %g A", peak, most)
			}
		})
	})
}

// halfLines end in the middle of a value, or just before the line end.
var halfLines = map[string][]string{
	"ps35": {"PVEL1=34", "PSET1=5000\r\n\x00", "PGO1"}, "ps30": {"DRICUR1=6", "PGO1"},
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
		s.atEachByte(t, s.measure(t, writing).bytes, 2, singleFaults, func(r *rig, f faultline.Fault) {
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
