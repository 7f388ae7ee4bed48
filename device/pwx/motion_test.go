package pwx

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"stagewright/device"
	"stagewright/device/sim"
	"stagewright/internal/fault"
)

func TestMoveWorksOnAFreshDriveAndAfterEveryKindOfStop(t *testing.T) {
	inEveryDialect(t, func(r *rig, axis device.Axis) {
		for i, spoiler := range []string{"3XP8", "3S", "3K", "3MC 3H- 3DC0.01 3LD3", "3Z"} {
			r.elsewhere(spoiler)
			r.must(r.MoveBy(r.t.Context(), axis, mm/2, nil))
			r.standsAt(axis, 4.5+float64(i)/2)
		}
		r.must(r.MoveTo(r.t.Context(), axis, -mm, nil))
		r.standsAt(axis, 5) // the reset zeroed the counter at 6 mm
	})
}

// The examples are those of D and DC; the second has A100, one more than A takes.
func TestMoveSendsAllThatItDependsOn(t *testing.T) {
	for _, c := range []struct {
		values device.Values
		target device.Counts
		want   string
	}{
		{nil, 25600, "0MPA 0LD0 0MPA 0A5 0DC5 0V1 0D25600 0G 0MPI"},
		{device.Values{"A": 800, "V": 10000}, 51200, "0MPA 0LD0 0MPA 0A8 0DC8 0V10 0D51200 0G 0MPI"},
		{device.Values{"A": 9999, "V": 20000, "DC": 5000, "RM": 1}, 500000, "0LD0 0MPA 0A99.99 0DC50 0V20 0D500000 0G"},
		{device.Values{"A": 1, "V": 1, "SCA": 1, "LD": 1}, -30, "0MPA 0LD1 0SCA1 0MPA 0A0.01 0DC0.01 0V0.001 0D-30 0G 0MPI"},
	} {
		onRig(t, sim.Options{}, func(r *rig) {
			r.write(0, c.values)
			r.commands()
			r.must(r.MoveTo(r.t.Context(), 0, c.target, nil))
			if sent := r.commands(); sent != c.want || len(r.owed) > 0 {
				t.Errorf("sent %q, want %q; owed %v", sent, c.want, r.owed)
			}
			r.standsAt(0, 4+float64(c.target)/mm)
		})
	}
}

func TestOneTurnAtEachResolution(t *testing.T) {
	for code, steps := range []device.Counts{25600, 25400, 20000} {
		onRig(t, sim.Options{}, func(r *rig) {
			r.write(0, device.Values{"SZ": device.Raw(code)})
			r.must(r.MoveBy(r.t.Context(), 0, steps, nil))
			r.standsAt(0, 5)
		})
	}
}

func TestGarbledTargetIsNeverDrivenToAndALostGoIsNotRepeated(t *testing.T) {
	onRig(t, sim.Options{}, func(r *rig) {
		r.altering(func(burst string) string { return strings.Replace(burst, "D25600", "D256000", 1) })
		r.fails(r.MoveTo(r.t.Context(), 0, mm, nil), "echo differs")
		r.altering(func(burst string) string { return strings.Replace(burst, "0G\r", "", 1) })
		r.fails(r.MoveTo(r.t.Context(), 0, mm, nil), "not at its target")
		r.standsAt(0, 4)
		if sent := r.commands(); strings.Count(sent, "0G") != 1 {
			t.Errorf("sent %q", sent)
		}
	})
}

func TestLimitEndsAMoveAndReleaseLeavesIt(t *testing.T) {
	inEveryDialect(t, func(r *rig, axis device.Axis) {
		ctx := r.t.Context()
		r.fails(r.MoveBy(ctx, axis, -10*mm, nil), "negative limit")
		if now := r.now(axis); now.State != device.AtLimit || now.Remedy != device.RemedyRelease || !now.MinSwitch || now.MaxSwitch {
			r.t.Errorf("got %+v", now)
		}
		r.fails(r.MoveBy(ctx, axis, -1, nil), "negative limit")
		r.must(r.Release(ctx, axis, nil))
		if now, place := r.now(axis), r.sim.Probe(int(axis)).Place; now.State != device.Ready || place > 0.3 {
			r.t.Errorf("got %+v at %g mm", now, place)
		}
	})
}

func TestOpenLimitInputsAreIgnoredOnlyWhenAsked(t *testing.T) {
	onRig(t, sim.Options{}, func(r *rig) {
		r.must(r.sim.Plant(0, sim.UnpluggedSwitches))
		r.fails(r.MoveBy(r.t.Context(), 0, mm, nil), "Both limit inputs")
		r.fails(r.TryRelease(r.t.Context(), 0, device.Care{}, nil), "Both limit inputs")
		if sent := r.commands(); strings.Contains(sent, "LD") {
			t.Errorf("sent %q", sent)
		}
		r.write(0, device.Values{"LD": 3})
		r.must(r.MoveBy(r.t.Context(), 0, mm, nil))
		r.standsAt(0, 5)
		_, err := r.Reference(r.t.Context(), 0, negativeSwitch, nil)
		r.fails(err, "LD=3 ignores")
	})
}

func TestMotionsRefuseBadInputAndAnAxisThatIsOffOrMoving(t *testing.T) {
	onRig(t, sim.Options{}, func(r *rig) {
		ctx := r.t.Context()
		_, badMode := r.Reference(ctx, 0, 5, nil)
		for i, err := range []error{
			badMode, r.MoveTo(ctx, 0, 32_000_001, nil), r.MoveBy(ctx, 0, math.MaxInt64, nil), r.MoveBy(ctx, 1, 1, nil),
			r.Jog(ctx, 0, device.Jog{Speed: device.Speed(math.NaN())}, nil), r.PowerOff(ctx, 9),
		} {
			if !fault.IsInput(err) {
				t.Errorf("case %d gives %v", i, err)
			}
		}
		r.elsewhere("0MC 0A5 0V1 0G")
		r.fails(r.MoveBy(ctx, 0, mm, nil), "from elsewhere")
		r.must(r.PowerOff(ctx, 0))
		r.must(r.Close())
		r.connect()
		r.fails(r.MoveBy(ctx, 0, mm, nil), "motor is off")
		if probe := r.sim.Probe(0); probe.Powered || probe.Moving {
			t.Errorf("got %+v", probe)
		}
		r.must(r.PowerOn(ctx, 0))
		r.must(r.MoveBy(ctx, 0, mm, nil))
	})
}

func TestStopAndCancelEndAMoveAndPutTheModeBack(t *testing.T) {
	inEveryDialect(t, func(r *rig, axis device.Axis) {
		wait := inBackground(func() error { return r.MoveBy(r.t.Context(), axis, 50*mm, nil) })
		time.Sleep(2 * time.Second)
		if state := r.now(axis).State; state != device.Moving {
			r.t.Errorf("the state is %s", state)
		}
		r.must(r.Stop(r.t.Context()))
		if err := wait(); !errors.Is(err, device.ErrStopped) || r.sim.Probe(int(axis)).Moving {
			r.t.Errorf("got %v", err)
		}
		ctx, cancel := context.WithTimeout(r.t.Context(), 2*time.Second)
		defer cancel()
		if err := r.MoveBy(ctx, axis, 50*mm, nil); !errors.Is(err, context.DeadlineExceeded) || r.sim.Probe(int(axis)).Moving {
			r.t.Errorf("got %v", err)
		}
		r.holds(axis, device.Values{"RM": 0})
	})
}

func TestStopEndsATestThatIgnoresS(t *testing.T) {
	onRig(t, sim.Options{Setup: []string{"0Z"}}, func(r *rig) {
		r.altering(func(burst string) string { return strings.Replace(burst, " 0S", "", 1) })
		if state := r.now(0).State; state != device.Moving {
			t.Errorf("the state is %s", state)
		}
		r.must(r.Stop(r.t.Context()))
		if state := r.now(0).State; state != device.Ready {
			t.Errorf("afterwards the state is %s", state)
		}
	})
}

func TestDrivesOfAChainMoveSideBySide(t *testing.T) {
	onRig(t, sim.Options{Axes: []int{0, 1, 2}}, func(r *rig) {
		var waits []func() error
		for axis := range device.Axis(3) {
			waits = append(waits, inBackground(func() (err error) {
				for i := 0; i < 4 && err == nil; i++ {
					err = r.MoveBy(r.t.Context(), axis, device.Counts(axis+1)*mm/4, nil)
				}
				return err
			}))
		}
		for axis, wait := range waits {
			r.must(wait())
			r.standsAt(device.Axis(axis), float64(5+axis))
		}
	})
}

func TestJogGoesOnWhileHeldAndPutsItsSpeedBack(t *testing.T) {
	inEveryDialect(t, func(r *rig, axis device.Axis) {
		held := make(chan struct{})
		r.must(r.Jog(r.t.Context(), axis, device.Jog{Speed: 2 * mm, Held: held, Started: func(speed device.Speed) {
			time.AfterFunc(7*time.Second, func() { close(held) })
			if speed != 2*mm {
				r.t.Errorf("it started at %g", speed)
			}
		}}, nil))
		// A leg is 2 mm/s for 2 s, less 0.8 mm for the ramps.
		probe, sent := r.sim.Probe(int(axis)), r.commands()
		if probe.Moving || probe.Place < 4+2*3.2 || !strings.Contains(sent, "3D81920 3G") || !strings.HasSuffix(sent, "3V1 3MPI") {
			r.t.Errorf("got %+v after %q", probe, sent)
		}
	})
}

func TestKilledJogEndsWithinThreeSeconds(t *testing.T) {
	for _, values := range []device.Values{nil, {"A": 10}, {"A": 9999, "DC": 20}, {"A": 2000}} {
		for _, after := range []time.Duration{200, 1000, 2300} {
			onRig(t, sim.Options{}, func(r *rig) {
				r.write(0, values)
				wait := inBackground(func() error { return r.Jog(r.t.Context(), 0, device.Jog{Speed: 10 * mm}, nil) })
				time.Sleep(after * time.Millisecond)
				r.must(r.Close())
				if err := wait(); !errors.Is(err, device.ErrLine) || !r.sim.Probe(0).Moving {
					t.Errorf("%v, %d ms: got %v and %+v", values, after, err, r.sim.Probe(0))
				}
				time.Sleep(3 * time.Second)
				if r.sim.Probe(0).Moving || !slices.Equal(r.owed, []device.Loan{{Name: "RM", Borrowed: 1}}) {
					t.Errorf("%v, %d ms: got %+v, and owes %v", values, after, r.sim.Probe(0), r.owed)
				}
				r.connect()
				r.must(r.Write(r.t.Context(), 0, device.Values{"RM": 1}, device.Values{"RM": 0}, nil))
			})
		}
	}
}

func TestJogStoppedFromElsewhereDoesNotSetOffAgain(t *testing.T) {
	onRig(t, sim.Options{}, func(r *rig) {
		wait := inBackground(func() error { return r.Jog(r.t.Context(), 0, device.Jog{Speed: -mm}, nil) })
		time.Sleep(time.Second)
		r.elsewhere("0S")
		if err := wait(); !errors.Is(err, device.ErrStopped) || strings.Count(r.commands(), "0G") != 1 {
			t.Errorf("got %v", err)
		}
	})
}
