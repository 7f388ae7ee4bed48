package ps3x

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"stagewright/device"
	"stagewright/internal/fault"
)

func TestEveryReferenceMode(t *testing.T) {
	for mode := range 8 {
		onRig(t, "ps35", []string{"INIT3", "CNT3=70000"}, func(r *rig) {
			homing, err := r.Reference(r.t.Context(), 3, mode, nil)
			r.must(err)
			time.Sleep(time.Second) // the servo settles, to within a count or two
			status, err := r.Status(r.t.Context(), 3)
			r.must(err)
			if !status[0].Referenced || (apart(status[0].Position, 0) <= 2) != (mode >= 3) || !slices.Contains(r.commands(), fmt.Sprint("REF3=", mode)) {
				r.t.Errorf("mode %d ends with %+v", mode, status[0])
			}
			// 100 mm of 2000 counts, less the switches' hysteresis.
			if measured := homing.Travel > 199_000 && homing.Travel <= 200_000; measured != (mode >= 6) {
				r.t.Errorf("mode %d gives a travel of %d", mode, homing.Travel)
			}
		})
	}
}

func TestAnOldReferenceDoesNotPassForALostRun(t *testing.T) {
	onRig(t, "ps35", []string{"INIT1", "TERM=1"}, func(r *rig) {
		_, err := r.Reference(r.t.Context(), 1, 4, nil)
		r.must(errors.Join(err, r.MoveTo(r.t.Context(), 1, mm, nil)))
		r.losing(func(line string) bool { return line == "REF1=4" })
		_, err = r.Reference(r.t.Context(), 1, 4, nil)
		r.fails(err, "not at zero")
	})
}

func TestMovesLeaveRelativeModeAsFound(t *testing.T) {
	inEveryDialect(t, []string{"INIT1", "RELAT1"}, func(r *rig, _, _ device.Raw) {
		ctx := r.t.Context()
		r.must(errors.Join(r.MoveTo(ctx, 1, 2*mm, nil), r.MoveTo(ctx, 1, 2*mm, nil), r.MoveBy(ctx, 1, -mm, nil), r.MoveBy(ctx, 1, 1, nil)))
		r.holds(1, device.Values{"CNT": mm + 1, "MODE": 1})
	})
}

func TestALostTargetNeverStartsAnOldMove(t *testing.T) {
	onRig(t, "ps35", []string{"INIT1", "PSET1=500000", "TERM=0"}, func(r *rig) {
		r.losing(func(line string) bool { return strings.HasPrefix(line, "PSET") })
		r.fails(r.MoveTo(r.t.Context(), 1, 10, nil), "PSET")
		r.holds(1, device.Values{"CNT": 0})
	})
}

func TestALimitSwitchIsNamedAndReleased(t *testing.T) {
	inEveryDialect(t, []string{"INIT1"}, func(r *rig, _, _ device.Raw) {
		ctx := r.t.Context()
		err := r.MoveTo(ctx, 1, -10*mm, nil)
		r.fails(err, "Stopped at the negative limit switch")
		if state, _ := errors.AsType[*device.StateError](err); state.Remedy != device.RemedyRelease {
			r.t.Errorf("the way out is %q", state.Remedy)
		}
		r.must(r.Release(ctx, 1, nil))
		if sent := r.commands(); !slices.Equal(sent[len(sent)-2:], []string{"INIT1", "EFREE1"}) {
			r.t.Errorf("sent %v", sent)
		}
		r.must(r.MoveBy(ctx, 1, mm, nil))
	})
}

func TestATargetBeyondASoftwareLimitIsBadInput(t *testing.T) {
	onRig(t, "ps35", []string{"INIT1", "SLMAX1=5000", "LMK1=10"}, func(r *rig) {
		if err := r.MoveTo(r.t.Context(), 1, 5001, nil); !fault.IsInput(err) || len(r.commands()) > 0 {
			r.t.Errorf("got %v after sending %v", err, r.commands())
		}
		r.must(r.MoveTo(r.t.Context(), 1, 5000, nil))
	})
}

// The stop comes at every stage of a move: in its checks, between PSET and PGO, and on the way.
func TestNoMotionOutlivesAStopOrACancel(t *testing.T) {
	for delay := 10 * time.Millisecond; delay < time.Second; delay += 30 * time.Millisecond {
		for _, want := range []error{device.ErrStopped, context.Canceled} {
			onRig(t, "ps35", []string{"INIT1", "RELAT1", "TERM=0"}, func(r *rig) {
				ctx, cancel := context.WithCancel(r.t.Context())
				defer cancel()
				wait := inBackground(func() error { return r.MoveTo(ctx, 1, 90*mm, nil) })
				if time.Sleep(delay); errors.Is(want, context.Canceled) {
					cancel()
				} else {
					r.must(r.Stop(ctx))
				}
				if err := wait(); !errors.Is(err, want) || r.sim.Probe(1).Moving {
					r.t.Errorf("after %v: got %v and %+v", delay, err, r.sim.Probe(1))
				}
				r.holds(1, device.Values{"MODE": 1})
			})
		}
	}
}

func TestPowerOffBrakesFirst(t *testing.T) {
	onRig(t, "ps35", []string{"INIT1", "VGO1"}, func(r *rig) {
		r.must(r.PowerOff(r.t.Context(), 1))
		if sent := r.commands(); !slices.Equal(sent, []string{"STOP1", "MOFF1"}) || r.sim.Probe(1).Powered {
			r.t.Errorf("sent %v", sent)
		}
	})
}

// startJog returns once the axis has set off.
func (r *rig) startJog(axis device.Axis, speed device.Speed) (actual device.Speed, letGo, wait func() error) {
	held, started := make(chan struct{}), make(chan device.Speed, 1)
	wait = inBackground(func() error {
		return r.Jog(r.t.Context(), axis, device.Jog{Speed: speed, Held: held, Started: func(s device.Speed) { started <- s }}, nil)
	})
	return <-started, func() error { close(held); return wait() }, wait
}

func (r *rig) keepsSpeed(axis int, speed float64) {
	r.t.Helper()
	ripple := 0.001
	if axis == 3 { // the DC motor's loop sees whole counts only
		ripple = 0.03
	}
	for range 400 {
		if got := r.sim.Probe(axis).Velocity; math.Abs(got/speed-1) > ripple {
			r.t.Fatalf("the speed is %v, want %v", got, speed)
		}
		time.Sleep(5 * time.Millisecond)
	}
}

func TestJogKeepsItsSpeedAndPutsBackWhatItBorrowed(t *testing.T) {
	inEveryDialect(t, []string{"INIT1", "RELAT1", "PMOD1=1"}, func(r *rig, _, _ device.Raw) {
		for _, speed := range []device.Speed{15 * mm, -0.5 * mm, 50} {
			_, letGo, _ := r.startJog(1, speed)
			time.Sleep(400 * time.Millisecond) // 15 mm/s takes 375 ms at 40 mm/s²
			r.keepsSpeed(1, float64(speed))
			r.must(letGo())
			if r.sim.Probe(1).Moving {
				r.t.Error("it still moves")
			}
			r.holds(1, device.Values{"PVEL": 335544, "MODE": 1, "PMOD": 1, "DACC": 1718})
		}
	})
}

func TestAServoJogsByItsOwnCycle(t *testing.T) {
	onRig(t, "ps30", []string{"FST3=512", "INIT3"}, func(r *rig) {
		_, letGo, _ := r.startJog(3, 3000)
		time.Sleep(400 * time.Millisecond)
		r.keepsSpeed(3, 3000)
		r.must(letGo())
	})
}

func TestJogStandsWithinASecondOfTheHostsDeath(t *testing.T) {
	ramps := [][]string{nil, {"ACC1=20"}, {"DACC1=20", "EDACC1=20"}, {"DACC1=100"}, {"ACC1=2000000", "DACC1=2000000"}}
	for _, ramp := range ramps {
		for delay := time.Duration(0); delay < 4*time.Second; delay += 170 * time.Millisecond {
			onRig(t, "ps35", append([]string{"INIT1"}, ramp...), func(r *rig) {
				_, _, wait := r.startJog(1, 5*mm)
				time.Sleep(delay)
				r.losing(func(string) bool { return true })
				moved := r.sim.Probe(1).Moving
				if time.Sleep(time.Second); !moved || r.sim.Probe(1).Moving {
					r.t.Errorf("%v, cut after %v: moved %v, then %+v", ramp, delay, moved, r.sim.Probe(1))
				}
				r.fails(wait(), "doesn't answer")
			})
		}
	}
}

// DACC=215 is 5.006 mm/s², and EDACC=430 twice that, which stops 4.005 mm/s in 0.4 s.
func TestJogSlowsDownWhereItCouldNotBrakeInTime(t *testing.T) {
	onRig(t, "ps35", []string{"INIT1", "DACC1=215", "EDACC1=430"}, func(r *rig) {
		for asked, want := range map[device.Speed]float64{3 * mm: 3 * mm, 9 * mm: 4.0047 * mm} {
			actual, letGo, _ := r.startJog(1, asked)
			near(r.t, "the speed", float64(actual), want)
			r.must(letGo())
			r.holds(1, device.Values{"DACC": 215})
		}
	})
}

func TestJogEndsOnTheSoftwareLimit(t *testing.T) {
	onRig(t, "ps35", []string{"INIT1", "SLMIN1=-25000", "LMK1=01"}, func(r *rig) {
		_, _, wait := r.startJog(1, -2*mm)
		r.fails(wait(), "software limit")
		r.holds(1, device.Values{"CNT": -25000})
	})
}

func TestJogSetsOffAgainAfterAStall(t *testing.T) {
	onRig(t, "ps35", []string{"INIT1"}, func(r *rig) {
		held, looks := make(chan struct{}), 0
		r.must(r.Jog(r.t.Context(), 1, device.Jog{Speed: mm, Held: held}, func(device.Progress) {
			switch looks++; looks {
			case 3:
				time.Sleep(2 * time.Second)
			case 30:
				close(held)
			}
		}))
		if got := r.sim.Probe(1).Position - slideStart; got < 3*mm {
			r.t.Errorf("it went %v counts only", got)
		}
	})
}

func TestJogDoesNotOverrideAStopFromElsewhere(t *testing.T) {
	onRig(t, "ps35", []string{"INIT1"}, func(r *rig) {
		err := r.Jog(r.t.Context(), 1, device.Jog{Speed: mm}, func(now device.Progress) {
			if now.Position > mm && now.State == device.Moving {
				_, _ = r.Send(r.t.Context(), "STOP1")
			}
		})
		if !errors.Is(err, device.ErrStopped) {
			r.t.Errorf("got %v", err)
		}
	})
}
