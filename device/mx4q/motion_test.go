package mx4q

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"stagewright/device"
	"stagewright/device/sim"
)

var factory = device.Values{"A": 0x20, "V": 0x1000, "Y": 0x60, "X": 0x404010}

func (r *rig) owesNothing() {
	r.t.Helper()
	if r.holds(1, factory); len(r.owed) > 0 {
		r.t.Errorf("the ledger still has %v", r.owed)
	}
}

func (r *rig) stands() {
	r.t.Helper()
	if probe := r.sim.Probe(1); math.Abs(probe.Velocity) > 500 || probe.Moving || probe.Crashed {
		r.t.Errorf("the slide is %+v", probe)
	}
}

func (r *rig) home(mode int) error {
	_, err := r.Reference(r.t.Context(), 1, mode, nil)
	return err
}

func TestNoMotionPowersAnAxis(t *testing.T) {
	onRig(t, sim.Options{}, func(r *rig) {
		ctx := r.t.Context()
		for _, err := range []error{r.MoveTo(ctx, 1, 5, nil), r.home(5), r.Release(ctx, 1, nil), r.Jog(ctx, 1, device.Jog{Speed: 100}, nil)} {
			r.fails(err, "motor is off")
		}
		r.hasSent("")
		r.must(r.sim.Plant(1, sim.NoRelease))
		r.fails(r.PowerOn(ctx, 1), "Run input")
	})
}

func TestMovesAndTheirLimits(t *testing.T) {
	onAxis(t, func(r *rig) {
		ctx := r.t.Context()
		r.must(r.MoveTo(ctx, 1, -0x1000, nil))
		r.hasSent("T-1000 G")
		r.standsAt(1, 4-2.048)
		r.fails(r.MoveTo(ctx, 1, 1<<23, nil), "counter's range")
		r.write(1, device.Values{"L": -5000, "U": 1000, "SWLIEN": 1})
		r.fails(r.MoveTo(ctx, 1, 1000, nil), "software limits")
		r.fails(r.Jog(ctx, 1, device.Jog{Speed: 4000}, nil), "software limit")
		r.standsAt(1, 4.5)
		r.owesNothing()
		r.write(1, device.Values{"V": 0x1F})
		r.fails(r.MoveTo(ctx, 1, 0, nil), "below A")
	})
}

func TestAMoveLeavesSpeedMode(t *testing.T) {
	onAxis(t, func(r *rig) {
		r.elsewhere("@1", "M2")
		r.must(r.MoveBy(r.t.Context(), 1, mm, nil))
		r.standsAt(1, 5)
	})
}

func TestEveryReferenceMode(t *testing.T) {
	for mode, place := range map[int]float64{0: 4, 2: 4.5, 3: 3.5, 4: 97.5, 5: 2.5, 6: 98.5, 7: 1.5, 8: 4} {
		onAxis(t, func(r *rig) {
			r.write(1, device.Values{"AXEQ": 1, "SWLIEN": 1})
			r.must(r.home(mode))
			r.standsAt(1, place)
			if now := r.now(1); !now.Referenced || apart(now.Position, 0) > 4 || now.State != device.Ready {
				r.t.Errorf("Z%d: got %+v", mode, now)
			}
			r.holds(1, device.Values{"AXEQ": 1, "SWLIEN": 1})
			r.owesNothing()
			r.fails(r.home(1), "no reference mode 1")
		})
	}
}

func TestAStoppedReferenceRunPutsAAndVBack(t *testing.T) {
	for _, after := range []time.Duration{10, 200, 450, 700, 1000} {
		onAxis(t, func(r *rig) {
			wait := inBackground(func() error { return r.home(5) })
			time.Sleep(after * time.Millisecond)
			r.must(r.Stop(r.t.Context()))
			if err := wait(); !errors.Is(err, device.ErrStopped) || r.now(1).Referenced {
				r.t.Errorf("after %d ms: got %v and %+v", after, err, r.now(1))
			}
			r.stands()
			r.owesNothing()
		})
	}
}

func TestAKilledReferenceRunIsInTheLedger(t *testing.T) {
	onAxis(t, func(r *rig) {
		r.killAfter(time.Second, func() error { return r.home(4) })
		r.connect()
		r.fails(r.putBack(), "Moving") // so the ledger stays
		time.Sleep(20 * time.Second)
		r.holds(1, indexSearch)
		r.must(r.putBack())
		r.owesNothing()
	})
}

func TestStopEndsEveryKindOfMotionFromElsewhere(t *testing.T) {
	for _, commands := range []string{"T20000 G", "J20000 G", "M3 J20000 G", "M2 V1000 G", "Z4", "T20000 G F+84"} {
		onAxis(t, func(r *rig) {
			r.elsewhere(strings.Fields("@1 " + commands)...)
			if time.Sleep(500 * time.Millisecond); r.now(1).State != device.Moving {
				r.t.Errorf("%s: the status is %+v", commands, r.now(1))
			}
			r.must(r.Stop(r.t.Context()))
			place := r.sim.Probe(1).Place
			time.Sleep(time.Second)
			r.standsAt(1, place)
			if r.owesNothing(); r.now(1).State != device.Ready || place > 15 {
				r.t.Errorf("%s: at %g mm the status is %+v", commands, place, r.now(1))
			}
			if strings.HasSuffix(commands, "F+84") { // G is refused beyond the limits
				r.says(r.commands(), "V0 G V1000 Z1 F+80 T")
			}
		})
	}
}

func TestAMoveEndsWithStopItsContextOrPowerOff(t *testing.T) {
	for how := range 3 {
		onAxis(t, func(r *rig) {
			ctx, cancel := context.WithCancel(r.t.Context())
			defer cancel()
			wait := inBackground(func() error { return r.MoveTo(ctx, 1, 80*mm, nil) })
			time.Sleep(time.Second)
			want := device.ErrStopped
			switch how {
			case 0:
				r.must(r.Stop(ctx, 1))
			case 1:
				want = context.Canceled
				cancel()
			default:
				r.must(r.PowerOff(ctx, 1))
			}
			if err := wait(); !errors.Is(err, want) || r.sim.Probe(1).Powered != (how < 2) {
				r.t.Errorf("%d: got %v and %+v", how, err, r.sim.Probe(1))
			}
			r.stands()
			if r.owesNothing(); strings.Contains(r.commands(), "Z1") {
				r.t.Error("it was not stopped along the ramp")
			}
		})
	}
}

func TestJogRunsEvenlyAndPutsBackWhatItBorrowed(t *testing.T) {
	// The factory ramp is 119209 counts/s², which brakes 35763 counts/s in 0.3 s.
	for asked, want := range map[device.Speed]float64{8: 7.63, 40: 38.1, -2000: -1999, 200_000: 35763} {
		onAxis(t, func(r *rig) {
			held := make(chan struct{})
			var actual device.Speed
			wait := inBackground(func() error {
				return r.Jog(r.t.Context(), 1, device.Jog{Speed: asked, Held: held, Started: func(s device.Speed) { actual = s }}, nil)
			})
			time.Sleep(time.Second)
			from := r.sim.Probe(1).Position
			time.Sleep(2 * time.Second)
			way := r.sim.Probe(1).Position - from
			close(held)
			r.must(wait())
			if math.Abs(float64(actual)/want-1) > 0.01 || math.Abs(way-2*want) > 6+math.Abs(want)/50 {
				r.t.Errorf("%g: at %g it went %g counts in 2 s", asked, actual, way)
			}
			r.stands()
			r.owesNothing()
		})
	}
}

func TestAKilledJogEndsWithinASecond(t *testing.T) {
	for _, speed := range []device.Speed{40, 2000, 200_000} {
		for _, after := range []time.Duration{150, 400, 1500} {
			onAxis(t, func(r *rig) {
				r.killAfter(after*time.Millisecond, func() error { return r.Jog(r.t.Context(), 1, device.Jog{Speed: speed}, nil) })
				time.Sleep(time.Second)
				r.stands()
				r.connect()
				r.must(r.putBack())
				r.owesNothing()
			})
		}
	}
}

func TestALimitSwitchStopsAndIsReleased(t *testing.T) {
	for _, distance := range []device.Counts{-10 * mm, 110 * mm} {
		onAxis(t, func(r *rig) {
			ctx := r.t.Context()
			r.fails(r.MoveBy(ctx, 1, distance, nil), "limit switch. Release it")
			if now := r.now(1); now.State != device.AtLimit || now.MinSwitch != (distance < 0) || now.MaxSwitch != (distance > 0) {
				r.t.Errorf("got %+v", now)
			}
			r.fails(r.MoveBy(ctx, 1, distance, nil), "limit switch")
			r.fails(r.home(5), "limit switch")
			r.must(r.Release(ctx, 1, nil))
			if now := r.now(1); now.State != device.Ready || now.Sentence != "Ready." {
				r.t.Errorf("got %+v", now)
			}
			r.stands()
			r.owesNothing()

			r.fails(r.MoveBy(ctx, 1, distance, nil), "limit switch")
			r.must(r.MoveBy(ctx, 1, -distance/10, nil))
			if now := r.now(1); now.State != device.Ready {
				r.t.Errorf("after moving off it: %+v", now)
			}
		})
	}
}

func TestAMotorOutOfControlLosesItsTorque(t *testing.T) {
	for _, planted := range []sim.Fault{sim.ReversedEncoder, sim.DeadEncoder} {
		for _, careful := range []bool{true, false} {
			onRig(t, sim.Options{}, func(r *rig) {
				ctx := r.t.Context()
				r.must(r.sim.Attach(1, sim.Stage{PerTurn: 1, Travel: 300, Switches: 2, Start: 100}))
				r.must(r.sim.Plant(1, planted))
				var err error
				if careful {
					err = r.TryMove(ctx, 1, 2*mm, device.Care{Speed: mm, Lag: 200}, nil)
				} else if err = r.PowerOn(ctx, 1); err == nil {
					err = r.MoveBy(ctx, 1, 2*mm, nil)
				}
				r.fails(err, "torque was removed")
				if careful {
					time.Sleep(3 * time.Second) // it coasts
				}
				probe := r.sim.Probe(1)
				if away := math.Abs(probe.Place - 100); probe.Powered || away > 25 || careful && (probe.PeakOutput > 25.1 || away > 2) {
					r.t.Errorf("%s: the slide is %+v", planted, probe)
				}
				r.owesNothing()
			})
		}
	}
}

func TestASwitchMetBetweenTwoQueriesIsNamed(t *testing.T) {
	for phase := range device.Counts(8) {
		onAxis(t, func(r *rig) {
			r.must(r.MoveBy(r.t.Context(), 1, 60*phase, nil))
			r.fails(r.MoveBy(r.t.Context(), 1, -10*mm, nil), "Stopped at the negative limit switch")
		})
	}
}
