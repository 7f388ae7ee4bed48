package tuning

import (
	"context"
	"errors"
	"io"
	"maps"
	"math"
	"strings"
	"testing"
	"time"

	"stagewright/device"
	"stagewright/device/sim"
	"stagewright/internal/fault"
	"stagewright/paramset"
)

var (
	shipped  = device.Gains{P: 25, I: 10, D: 5}
	calm     = device.Gains{P: 30, D: 400}
	unstable = device.Gains{P: 300} // the simulated motor is stable up to 215 without D
	step     = Test{Axis: servoAxis, Size: DefaultSize}
)

func (r *rig) settings() device.Values {
	r.t.Helper()
	set, err := paramset.Bench{Controller: r.Controller, Folder: r.t.TempDir()}.Snapshot(r.t.Context(), []device.Axis{servoAxis}, nil)
	r.must(err)
	return set.Sections[servoAxis].Values
}

// leavesAsFound runs an action, and checks the settings and the ledger after it.
func (r *rig) leavesAsFound(action func()) {
	r.t.Helper()
	before := r.settings()
	action()
	if after := r.settings(); !maps.Equal(before, after) || len(r.loans) > 0 {
		r.t.Errorf("the settings were %v and are %v; the ledger holds %v", before, after, r.loans)
	}
}

func (r *rig) wantAtStart() {
	r.t.Helper()
	if p := r.sim.Probe(servoAxis); !p.Powered || p.Moving || math.Abs(p.Position-8000) > 5 {
		r.t.Errorf("the slide started at 8000 counts, and is %+v", p)
	}
}

func (r *rig) wantError(err error, words string) {
	r.t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		r.t.Fatalf("got the error %v, want one with %q", err, words)
	}
}

func noted(r *Response, words string) bool {
	return strings.Contains(strings.Join(r.Notes, " "), words)
}

func TestTrialBorrowsWithTheLimitArmedAndPutsAllBack(t *testing.T) {
	onRig(t, plant{gains: shipped, setup: "RELAT3 PMOD3=1 MXPOSERR3=0 INPOSMOD3=1 INPOSWND3=10 COMEND=1"}, func(r *rig) {
		r.leavesAsFound(func() {
			got, err := Capture(r.t.Context(), r.Controller, Test{Axis: servoAxis, Size: -400, Gains: &calm}, func(now Progress) {
				if len(now.Raw) == 0 || now.Done > now.Total {
					r.t.Errorf("progress of %d/%d with %d points", now.Done, now.Total, len(now.Raw))
				}
				for name, want := range (device.Values{"MXPOSERR": 520, "FKD": 400, "MODE": 0}) {
					if loan, noted := r.loans[name]; !noted || loan.Borrowed != want {
						r.t.Errorf("a kill would leave %s as %+v", name, loan)
					}
				}
			})
			r.must(err)
			if end := got.Position.Curve[len(got.Position.Curve)-1]; got.Loop.Gains != calm || math.Abs(end.Value+400) > 2 || orNaN(got.Metrics.Overshoot) != 0 {
				r.t.Errorf("with %v it ends at %v and overshoots by %v", got.Loop.Gains, end, orNaN(got.Metrics.Overshoot))
			}
		})
		r.wantAtStart()
	})
}

func TestCancelAndStopEndAtTheStart(t *testing.T) {
	for _, want := range []error{context.Canceled, device.ErrStopped} {
		for _, after := range []time.Duration{600, 1500, 2100, 2900, 3400} {
			onRig(t, plant{gains: shipped}, func(r *rig) {
				r.leavesAsFound(func() {
					ctx, cancel := context.WithCancel(r.t.Context())
					defer cancel()
					time.AfterFunc(after*time.Millisecond, func() {
						if errors.Is(want, context.Canceled) {
							cancel()
						} else if err := r.Stop(ctx); err != nil {
							r.t.Error(err)
						}
					})
					if _, err := Capture(ctx, r.Controller, Test{Axis: servoAxis, Size: 400, Gains: &calm}, nil); !errors.Is(err, want) {
						r.t.Errorf("after %d ms: got %v, want %v", after, err, want)
					}
				})
				if errors.Is(want, context.Canceled) {
					r.wantAtStart()
				}
			})
		}
	}
}

func TestNothingMovesAfterStop(t *testing.T) {
	onRig(t, plant{gains: shipped}, func(r *rig) {
		start := r.sim.Probe(servoAxis).Place
		_, err := Capture(r.t.Context(), r.Controller, Test{Axis: servoAxis, Size: 400, Gains: &calm}, func(Progress) {
			if r.sim.Probe(servoAxis).Place-start > 0.15 { // at the far end, 0.2 mm out
				r.must(r.Stop(r.t.Context()))
			}
		})
		if away := r.sim.Probe(servoAxis).Place - start; !errors.Is(err, device.ErrStopped) || away < 0.15 {
			r.t.Errorf("got %v, %g mm from the start", err, away)
		}
	})
}

func TestStopRightAfterCancelCallsTheReturnOff(t *testing.T) {
	onRig(t, plant{gains: shipped}, func(r *rig) {
		ctx, cancel := context.WithCancel(r.t.Context())
		defer cancel()
		_, err := Capture(ctx, r.Controller, step, func(Progress) { // at the far end
			cancel()
			time.AfterFunc(100*time.Millisecond, func() { _ = r.Stop(r.t.Context()) })
		})
		if p := r.sim.Probe(servoAxis); err == nil || math.Abs(p.Position-8400) > 5 {
			r.t.Errorf("got %v, and the slide is %+v", err, p)
		}
	})
}

func TestPowerOffDuringATrialStaysOff(t *testing.T) {
	onRig(t, plant{gains: shipped}, func(r *rig) {
		r.leavesAsFound(func() {
			time.AfterFunc(3*time.Second, func() { _ = r.PowerOff(r.t.Context(), servoAxis) })
			_, err := Capture(r.t.Context(), r.Controller, Test{Axis: servoAxis, Size: 400, Gains: &calm}, nil)
			r.wantError(err, "stopped")
		})
		if r.sim.Probe(servoAxis).Powered {
			r.t.Error("it was powered again")
		}
	})
}

func TestUnstableTrialBringsTheOldGainsBack(t *testing.T) {
	// One has too much P, and one too much I.
	for _, gains := range []device.Gains{unstable, {P: 10, I: 300}} {
		onRig(t, plant{gains: calm, setup: "FIL3=2000000"}, func(r *rig) {
			r.leavesAsFound(func() {
				began := time.Now()
				_, err := Capture(r.t.Context(), r.Controller, Test{Axis: servoAxis, Size: 400, Gains: &gains}, nil)
				if !errors.Is(err, device.ErrUnstable) || time.Since(began) > 8*time.Second || r.sent("PGO") > 2 {
					r.t.Errorf("%v: %v after %v and %d starts", gains, err, time.Since(began), r.sent("PGO"))
				}
			})
			r.wantAtStart()
		})
	}
}

func TestStopDuringAnInstabilityKeepsTheMotorOff(t *testing.T) {
	onRig(t, plant{gains: calm}, func(r *rig) {
		r.leavesAsFound(func() {
			go func() {
				for r.sent("MOFF") == 0 {
					time.Sleep(10 * time.Millisecond)
				}
				_ = r.Stop(r.t.Context())
			}()
			_, err := Capture(r.t.Context(), r.Controller, Test{Axis: servoAxis, Size: 400, Gains: &unstable}, nil)
			r.wantError(err, "unstable")
		})
		if r.sim.Probe(servoAxis).Powered {
			r.t.Error("it was powered again")
		}
	})
}

func TestAxisThatIsOutOfControlByItselfIsLeftOff(t *testing.T) {
	for name, faults := range map[string][]sim.Fault{"unstable": nil, "dead": {sim.DeadEncoder}, "reversed": {sim.ReversedEncoder}} {
		p := plant{gains: shipped, setup: "MXPOSERR3=0"}
		if faults == nil {
			p.gains = unstable
		}
		onRig(t, p, func(r *rig) {
			r.must(r.sim.Plant(servoAxis, faults...))
			r.leavesAsFound(func() {
				_, err := Capture(r.t.Context(), r.Controller, step, nil)
				r.wantError(err, "left off")
			})
			if p := r.sim.Probe(servoAxis); p.Powered || p.Crashed {
				r.t.Errorf("%s: %+v", name, p)
			}
		})
	}
}

func TestRefusalsMoveNothing(t *testing.T) {
	for _, c := range []struct {
		setup string
		test  Test
		words string
		input bool
	}{
		{"", Test{Axis: 1, Size: 400}, "open-loop stepper", false},
		{"MOFF3", step, "off", false},
		{"", Test{Axis: servoAxis, Size: 5}, "resolution", true},
		{"", Test{Axis: servoAxis, Size: math.MinInt64}, "cannot be measured", true},
		{"", Test{Axis: servoAxis, Size: 400, Kind: "jump"}, "no test", true},
		{"LMK3=11 SLMIN3=-2000 SLMAX3=900", step, "beyond the limits", true},
		{"LMK3=11 SLMIN3=0", step, "beyond the limits", true},
		{"", Test{Axis: servoAxis, Size: 400, Gains: &device.Gains{P: 40000}}, "out of range", true},
		{"", Test{Axis: servoAxis, Size: 400, Gains: &device.Gains{}}, "does not hold", true},
		{"", Test{Axis: servoAxis, Size: 20000, Kind: Move}, "too long", true},
	} {
		onRig(t, plant{gains: shipped, setup: c.setup}, func(r *rig) {
			r.leavesAsFound(func() {
				_, err := Capture(r.t.Context(), r.Controller, c.test, nil)
				if r.wantError(err, c.words); fault.IsInput(err) != c.input || r.sim.Probe(servoAxis).PeakOutput != 0 {
					r.t.Errorf("%v: bad input is %v, and the output reached %v %%", err, fault.IsInput(err), r.sim.Probe(servoAxis).PeakOutput)
				}
			})
		})
	}
}

// At 4000 counts/s the output is 4000 / 400000 × 32767 and 49 for friction, which takes 377 / 30 counts of error.
func TestMoveShowsItsFollowingError(t *testing.T) {
	onRig(t, plant{gains: calm, setup: "TERM=0"}, func(r *rig) {
		got, err := Capture(r.t.Context(), r.Controller, Test{Axis: servoAxis, Size: 1200, Kind: Move}, nil)
		r.must(err)
		for _, p := range got.FollowingError.Curve {
			if p.Time > 0.2 && p.Time < 0.28 && math.Abs(p.Value+12.6) > 1 {
				r.t.Errorf("the following error is %v", p)
			}
		}
		if peak := orNaN(got.Metrics.PeakError); !(math.Abs(peak-12.6) < 2) || got.SampleRate < 200 || r.sent("ACC3=") > 0 {
			r.t.Errorf("a peak of %v at %v samples a second, or the ramp was changed", peak, got.SampleRate)
		}
	})
}

func TestWhatTheDataCannotShowIsUnknown(t *testing.T) {
	// It settles in 10 ms, before the first sample.
	onRig(t, plant{gains: device.Gains{P: 200, D: 650}}, func(r *rig) {
		got, err := Capture(r.t.Context(), r.Controller, Test{Axis: servoAxis, Size: 100}, nil)
		r.must(err)
		if m := got.Metrics; m.Overshoot != nil || m.Rise != nil || m.Settling != nil || m.Ringing != nil || m.SteadyError == nil || !noted(got, "too slow") {
			r.t.Errorf("got %+v with %v", m, got.Notes)
		}
	})
	// Friction holds it 49 / 2 counts short.
	onRig(t, plant{gains: device.Gains{P: 2, D: 60}}, func(r *rig) {
		got, err := Capture(r.t.Context(), r.Controller, step, nil)
		r.must(err)
		if m := got.Metrics; m.Settling != nil || !(math.Abs(orNaN(m.SteadyError)+24) < 2) || got.SampleRate < 200 {
			r.t.Errorf("got %+v, steady at %v, with %v", m, orNaN(m.SteadyError), got.Notes)
		}
	})
}

func TestRunsThatDisagreeAreReported(t *testing.T) {
	onRig(t, plant{motor: heavy(), gains: device.Gains{P: 30, D: 130}}, func(r *rig) {
		got, err := Capture(r.t.Context(), r.Controller, step, func(now Progress) {
			m := heavy()
			m.MechanicalTime *= 1 + 0.5*float64(now.Done%3)
			r.must(r.sim.SetMotor(servoAxis, m))
		})
		r.must(err)
		widest := 0.0
		for i, low := range got.Position.Low {
			widest = max(widest, got.Position.High[i].Value-low.Value)
		}
		if got.Agree || !noted(got, "do not agree") || widest < 2*got.Spread {
			r.t.Errorf("a spread of %v, a band of %v, and %v", got.Spread, widest, got.Notes)
		}
	})
}

// badCable holds the ninth start up, and loses one query.
type badCable struct {
	io.ReadWriteCloser
	starts, queries int
}

func (c *badCable) Write(data []byte) (int, error) {
	switch line := string(data); {
	case strings.HasPrefix(line, "PGO"):
		if c.starts++; c.starts == 9 {
			time.Sleep(45 * time.Millisecond)
		}
	case strings.HasPrefix(line, "?CNT"):
		if c.queries++; c.queries == 200 {
			return len(data), nil
		}
	}
	return c.ReadWriteCloser.Write(data)
}

func TestHeldUpStartAndLostQueryDoNotSpoilTheCurve(t *testing.T) {
	cable := func(port io.ReadWriteCloser) io.ReadWriteCloser { return &badCable{ReadWriteCloser: port} }
	onRig(t, plant{gains: shipped, setup: "TERM=0", cable: cable}, func(r *rig) { r.checkCapture(shipped, true) })
}
