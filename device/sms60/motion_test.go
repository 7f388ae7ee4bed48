package sms60

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	"stagewright/device"
	"stagewright/device/sim"
)

func TestMainJob(t *testing.T) {
	inEveryDialect(t, func(r *rig) {
		ctx, mode := r.t.Context(), r.value(2, "MOD")
		r.must(r.home(2, 2))
		r.standsAt(2, 0.02)
		r.must(r.MoveTo(ctx, 2, 3*mm, nil))
		var last device.Progress
		r.must(r.MoveBy(ctx, 2, -mm, func(now device.Progress) { last = now }))
		if now := r.is(2, device.Ready); !now.Referenced || now.Position != 2*mm || last != now.Progress {
			r.t.Errorf("got %+v after %+v", now, last)
		}
		r.holds(2, device.Values{"MOD": mode, "HYST": 100})
		r.answers("GO", "") // it finds nothing to repeat
		r.standsAt(2, 2.02)
		r.standsAt(1, 4)
	})
}

func TestAMoveIsNeverSentTwice(t *testing.T) {
	onRig(t, sim.Options{}, func(r *rig) {
		r.locked(func() {
			r.alter = func(text string) string {
				if text == "GO1" {
					r.deaf = 2
				}
				return text
			}
		})
		r.must(r.MoveBy(r.t.Context(), 1, mm, nil))
		r.hasSent("SET1=5000 GO1 SET1=0")
		r.spoiling("GO1", "", 1)
		r.fails(r.MoveBy(r.t.Context(), 1, mm, nil), "not at its target")
		r.hasSent("SET1=5000 GO1 SET1=0")
		r.spoiling("SET1=5000", "SET1=50000", 2)
		r.fails(r.MoveBy(r.t.Context(), 1, mm, nil), "reads back")
		r.hasSent("SET1=5000 SET1=5000 SET1=0")
		r.standsAt(1, 5)
	})
}

func TestTheCountersRange(t *testing.T) {
	onRig(t, after("MOFF1", "CNT1=-8388608", "VEL1=8191"), func(r *rig) {
		r.must(r.MoveTo(r.t.Context(), 1, 8388607, nil))
		r.holds(1, device.Values{"CNT": 8388607})
		r.fails(r.MoveBy(r.t.Context(), 1, 1, nil), "beyond")
		r.fails(r.MoveBy(r.t.Context(), 1, math.MaxInt64, nil), "beyond")
		r.fails(r.Jog(r.t.Context(), 1, device.Jog{Speed: mm}, nil), "end of the counter")
	})
}

func TestOnlyPlainMovesRunSideBySide(t *testing.T) {
	inEveryDialect(t, func(r *rig) {
		ctx := r.t.Context()
		wait := inBackground(func() error { return r.MoveBy(ctx, 1, 20*mm, nil) })
		time.Sleep(2 * time.Second)
		r.must(r.MoveBy(ctx, 2, mm, nil))
		r.fails(r.Jog(ctx, 2, device.Jog{Speed: mm}, nil), "busy")
		r.fails(r.MoveBy(ctx, 1, mm, nil), "busy")
		r.must(wait())
		r.standsAt(1, 24)
		r.standsAt(2, 5)
	})
}

func TestALimitEndsAMoveAndIsReleased(t *testing.T) {
	for _, inUse := range []string{"LS1=31", "LS1=28"} {
		onRig(t, after(inUse, "FVEL1=900"), func(r *rig) {
			ctx := r.t.Context()
			r.fails(r.MoveBy(ctx, 1, -9*mm, nil), "negative limit switch")
			if now := r.is(1, device.AtLimit); !now.MinSwitch || now.MaxSwitch || now.Remedy != device.RemedyRelease {
				r.t.Errorf("got %+v", now)
			}
			r.fails(r.MoveBy(ctx, 1, -1, nil), "negative limit switch")
			r.must(r.Release(ctx, 1, nil))
			r.must(r.Release(ctx, 1, nil))
			r.hasSent("SET1=-45000 GO1 SET1=0 FVEL1=236 EFREE1 FVEL1=900")
			r.standsAt(1, 0.02)
		})
	}
}

func TestAReleaseGivesUpOnAStuckSwitch(t *testing.T) {
	onRig(t, after("LM1=5"), func(r *rig) { r.fails(r.Release(r.t.Context(), 1, nil), "still reads as pressed") })
	onRig(t, after("LM1=31"), func(r *rig) { r.fails(r.Release(r.t.Context(), 1, nil), "both ends") })
}

func TestOffIsRememberedAndNoMotionPowers(t *testing.T) {
	onRig(t, sim.Options{}, func(r *rig) {
		ctx := r.t.Context()
		r.must(r.home(1, 2))
		wait := inBackground(func() error { return r.MoveBy(ctx, 1, 50*mm, nil) })
		time.Sleep(2 * time.Second)
		r.must(r.PowerOff(ctx, 1))
		r.fails(wait(), "stopped")
		r.connect()
		for _, err := range []error{r.MoveBy(ctx, 1, mm, nil), r.home(1, 2), r.Jog(ctx, 1, device.Jog{Speed: mm}, nil), r.Release(ctx, 1, nil)} {
			r.fails(err, "motor is off")
		}
		if r.is(1, device.Off).Powered || r.sim.Probe(1).Powered {
			r.t.Error("it is powered")
		}
		if r.must(r.PowerOn(ctx, 1)); r.is(1, device.Ready).Referenced || !r.sim.Probe(1).Powered {
			r.t.Error("it is off, or still counts as referenced")
		}
		if r.must(r.home(1, 2)); !r.is(1, device.Ready).Referenced {
			r.t.Error("it is not referenced")
		}
	})
}

func TestTheEmergencyStopEndsAJog(t *testing.T) {
	onRig(t, after("ACC1=1"), func(r *rig) {
		wait := inBackground(func() error { return r.Jog(r.t.Context(), 1, device.Jog{Speed: 6 * mm}, nil) })
		time.Sleep(2 * time.Second)
		r.must(r.sim.Plant(1, sim.NoRelease))
		r.fails(wait(), "emergency stop")
		r.fails(r.PowerOn(r.t.Context(), 1), "emergency stop")
		r.holds(1, device.Values{"VEL": 237})
	})
}

func TestAJogGoesOnWhileItIsHeld(t *testing.T) {
	inEveryDialect(t, func(r *rig) {
		held := make(chan struct{})
		r.must(r.Jog(r.t.Context(), 1, device.Jog{Speed: -mm / 4, Held: held, Started: func(speed device.Speed) {
			if time.AfterFunc(8*time.Second, func() { close(held) }); speed != -30*42.1875 {
				r.t.Errorf("it runs at %g", speed)
			}
		}}, nil))
		if probe := r.sim.Probe(1); probe.Moving || probe.Place < 1.9 || probe.Place > 2.3 {
			r.t.Errorf("8 s at 0.25 mm/s from 4 mm: %+v", probe)
		}
		r.holds(1, device.Values{"VEL": 237})
		r.fails(r.Jog(r.t.Context(), 1, device.Jog{Speed: 3}, nil), "42 counts")
	})
}

func TestAKilledJogEndsWithinThreeSeconds(t *testing.T) {
	for _, acc := range []string{"ACC1=1", "ACC1=5", "ACC1=20"} {
		for _, speed := range []device.Speed{50, mm, 1e9} {
			onRig(t, after(acc, "MOFF1"), func(r *rig) {
				killed := r.driver
				err := r.Jog(r.t.Context(), 1, device.Jog{Speed: speed, Started: func(device.Speed) { _ = killed.Close() }}, nil)
				r.fails(err, "may still be moving")
				start := time.Now()
				if r.connect(); !r.sim.Probe(1).Moving {
					r.t.Fatal("it never set off")
				}
				// The next process has to read the loan before it can put it back.
				if held := r.value(1, "VEL"); len(r.owed) != 1 || r.owed[0] != (device.Loan{Axis: 1, Name: "VEL", Original: 237, Borrowed: held}) {
					r.t.Errorf("VEL is %d, and the ledger %v", held, r.owed)
				}
				if took := time.Since(start); took > 3*time.Second || r.sim.Probe(1).Moving {
					r.t.Errorf("%s at %g: it ran for %v", acc, speed, took)
				}
			})
		}
	}
}

func TestAJogThatIsStoppedFromElsewhereStaysStopped(t *testing.T) {
	onRig(t, sim.Options{}, func(r *rig) {
		time.AfterFunc(2*time.Second, func() { r.elsewhere("STP1") })
		if err := r.Jog(r.t.Context(), 1, device.Jog{Speed: mm}, nil); !errors.Is(err, device.ErrStopped) {
			r.t.Errorf("got %v", err)
		}
	})
}

func TestReferenceTypeOneKeepsTheCounterAndLowersUnrampedSpeeds(t *testing.T) {
	onRig(t, after("LVEL1=900"), func(r *rig) {
		r.must(r.home(1, 1))
		r.hasSent("LVEL1=236 REF1=1 LVEL1=900")
		r.holds(1, device.Values{"CNT": -4*mm + 100, "RDNE": 1})
		r.fails(r.MoveBy(r.t.Context(), 1, -mm, nil), "limit")
		r.must(r.home(1, 2))
		r.hasSent("SET1=-5000 GO1 SET1=0 EFREE1 LVEL1=236 REF1=2 LVEL1=900")
	})
}

func TestAReferenceRunThatFailsSaysWhy(t *testing.T) {
	onRig(t, after("LS1=15", "LS2=26"), func(r *rig) {
		r.fails(r.home(1, 2), "set REF")
		r.fails(r.home(2, 2), "set MINSTOP")
		r.fails(r.home(3, 4), "no reference mode 4")
		r.hasSent("")
		r.must(r.home(3, 2))
		r.spoiling("REF3", "", 1)
		r.fails(r.home(3, 2), "no result")
		r.spoiling("REF3", "REF1=2", 1)
		r.fails(r.home(3, 2), "set REF")
	})
}

func TestAReferenceRunIsStoppedWithItsAxis(t *testing.T) {
	inEveryDialect(t, func(r *rig) {
		r.answers("LVEL2=10", "")
		for _, cause := range []error{context.Canceled, device.ErrStopped, nil} {
			ctx, cancel := context.WithCancel(r.t.Context())
			wait := inBackground(func() error { _, err := r.Reference(ctx, 2, 2, nil); return err })
			time.Sleep(2 * time.Second)
			r.is(2, device.Referencing)
			r.is(1, device.Ready)
			standing := make(chan bool)
			time.AfterFunc(200*time.Millisecond, func() { standing <- !r.sim.Probe(2).Moving })
			switch {
			case cause == nil:
				r.elsewhere("STP2")
				cause = device.ErrStopped
			case errors.Is(cause, device.ErrStopped):
				r.must(r.Stop(r.t.Context()))
			default:
				cancel()
			}
			if err := wait(); !<-standing || !errors.Is(err, cause) || slices.Contains(r.sent, "STP") || r.is(2, device.Ready).Referenced {
				r.t.Errorf("%v: got %v after %q", cause, err, r.sent)
			}
			cancel()
		}
	})
}

func TestPollingDisturbsNoMotion(t *testing.T) {
	inEveryDialect(t, func(r *rig) {
		ctx, cancel := context.WithCancel(r.t.Context())
		wait := inBackground(func() error {
			for {
				if _, err := r.Status(ctx, r.Identity().Axes...); err != nil {
					return err
				}
			}
		})
		r.fails(r.MoveBy(ctx, 1, -5*mm, nil), "limit")
		r.must(r.home(1, 2))
		r.must(r.MoveTo(ctx, 1, mm, nil))
		cancel()
		r.fails(wait(), "canceled")
		r.standsAt(1, 1.02)
	})
}
