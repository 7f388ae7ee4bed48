package pwx

import (
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"stagewright/device"
	"stagewright/device/sim"
	"stagewright/internal/fault"
)

type arguments = map[string]float64

func (r *rig) perform(axis device.Axis, id string, given arguments) error {
	_, err := r.Perform(r.t.Context(), axis, id, given, nil)
	return err
}

func (r *rig) runsAt(axis device.Axis, steps float64) {
	r.t.Helper()
	if got := r.sim.Probe(int(axis)).Velocity; math.Abs(got-steps) > 1 {
		r.t.Errorf("it runs at %g steps/s, want %g", got, steps)
	}
}

func TestVelocityRunsUntilAStopOrALimit(t *testing.T) {
	inEveryDialect(t, func(r *rig, axis device.Axis) {
		wait := inBackground(func() error { return r.perform(axis, "velocity", arguments{"speed": 2 * mm}) })
		time.Sleep(2 * time.Second)
		r.runsAt(axis, 2*mm)
		r.must(r.perform(axis, "change-speed", arguments{"speed": mm / 2, "acceleration": 50 * mm}))
		time.Sleep(100 * time.Millisecond)
		r.runsAt(axis, mm/2)
		if r.must(r.Stop(r.t.Context())); !errors.Is(wait(), device.ErrStopped) {
			r.t.Error("it did not end as stopped")
		}
		r.fails(r.perform(axis, "change-speed", arguments{"speed": mm}), "not in a continuous move")
		r.fails(r.perform(axis, "velocity", arguments{"speed": -3 * mm}), "negative limit")
		r.standsAt(axis, 0)
		r.holds(axis, device.Values{"RM": 0})
	})
}

func TestMovesWithTriggersAndASecondSpeed(t *testing.T) {
	// The trigger comes at 1 rev/s, from which 5 rev/s² brake in 0.1 turns.
	for _, c := range []struct {
		id, trigger   string
		given         arguments
		speed, onward float64 // when the trigger comes; mm from there
	}{
		{"registration", "TR1", arguments{"distance": 9 * mm, "after": 2 * mm}, mm, 2},
		{"registration", "TR1", arguments{"distance": 9 * mm}, mm, 0.1},
		{"triggered-move", "TR3", arguments{"distance": -mm, "trigger": 3}, 0, -1},
	} {
		onRig(t, sim.Options{}, func(r *rig) {
			wait := inBackground(func() error { return r.perform(0, c.id, c.given) })
			time.Sleep(3 * time.Second)
			r.runsAt(0, c.speed)
			place := r.sim.Probe(0).Place
			r.must(r.sim.SetInput(0, c.trigger, 1))
			r.must(wait())
			r.standsAt(0, place+c.onward)
		})
	}
	onRig(t, sim.Options{}, func(r *rig) {
		wait := inBackground(func() error {
			return r.perform(0, "two-speeds", arguments{"distance": 2 * mm, "last": mm, "speed": mm / 10})
		})
		time.Sleep(5 * time.Second)
		r.runsAt(0, mm/10)
		r.must(wait())
		r.standsAt(0, 6)
		r.must(r.perform(0, "zero", nil))
		r.holds(0, device.Values{"PR": 0})
		result, err := r.Perform(r.t.Context(), 0, "registration", arguments{"distance": -mm, "after": 5}, nil)
		if err != nil || result.Measured[0].Amount != -mm {
			t.Errorf("without a trigger it gives %+v (%v)", result, err)
		}
	})
}

func TestBadArgumentsSendNothing(t *testing.T) {
	onRig(t, sim.Options{}, func(r *rig) {
		for id, all := range map[string][]arguments{
			"velocity":     {{"speed": 0}, {"speed": 38 * mm}, nil},
			"registration": {{"distance": 0}, {"distance": 33e6}, {"distance": 9, "after": -1}},
			"two-speeds":   {{"distance": 9, "last": 10, "speed": mm}, {"distance": 9, "last": 1, "speed": -mm}},
			"restart":      {nil}, // the factory's TEST would run
		} {
			for _, given := range all {
				if err := r.perform(0, id, given); !fault.IsInput(err) {
					t.Errorf("%s %v gives %v", id, given, err)
				}
			}
		}
		if sent := r.commands(); sent != "" {
			t.Errorf("sent %q", sent)
		}
	})
}

func TestRestartReportsAndContinue(t *testing.T) {
	inEveryDialect(t, func(r *rig, axis device.Axis) {
		r.write(axis, device.Values{"SZ": 2})
		for id, want := range map[string]string{"report": "RV: PWX SIMULATOR REV 2.23|RB: POSITION=0", "listing": "0|1|TEST|2"} {
			if result, err := r.Perform(r.t.Context(), axis, id, nil, nil); err != nil || !strings.HasPrefix(strings.Join(result.Sentences, "|"), want) {
				r.t.Errorf("%s gives %q (%v)", id, result.Sentences, err)
			}
		}
		r.elsewhere("3PS 3WV3")
		r.must(r.perform(axis, "continue", nil))
		r.holds(axis, device.Values{"WV": 3})
		r.must(r.perform(axis, "restart", arguments{"motion": 1}))
		r.holds(axis, device.Values{"SZ": 0})
		r.runsAt(axis, mm/10)
	})
}

func TestSignalsShowTheInputsAndSetTheOutputs(t *testing.T) {
	inEveryDialect(t, func(r *rig, axis device.Axis) {
		r.must(errors.Join(r.sim.SetInput(3, "TR2", 1), r.sim.SetInput(3, "TR5", 1), r.sim.SetInput(3, "SEQ3", 1)))
		r.elsewhere("3A50 3V5 3D-999999 3G")
		time.Sleep(2 * time.Second)
		levels, err := r.ReadSignals(r.t.Context(), axis)
		r.must(err)
		var active []string
		for _, signal := range r.Signals(axis) {
			if level, read := levels[signal.Name]; level == 1 || read == signal.Output {
				active = append(active, signal.Name)
			}
		}
		r.must(r.SetSignal(r.t.Context(), axis, "OUT2", 1))
		if level, _ := r.sim.Inspect(3, "OUT2"); level != "1" || strings.Join(active, " ") != "LIMIT- TR2 TR5 SEQ3" {
			r.t.Errorf("OUT2 is %s, and active are %v", level, active)
		}
		r.fails(r.SetSignal(r.t.Context(), axis, "TR1", 1), "no output")
		r.fails(r.SetSignal(r.t.Context(), axis, "OUT1", 2), "0 or 1")
	})
}
