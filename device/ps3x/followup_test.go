package ps3x

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"stagewright/device"
)

// withScale references axis 1 of a PS 30, whose scale has two counts to one of the motor, and finds the way 0.1 % longer.
func withScale(t *testing.T, setup []string, test func(*rig)) {
	t.Helper()
	onRig(t, "ps30", append([]string{"INIT1", "RELAT1", "WMSFAKZ1=2", "WMSFAKN1=1", "PWMSWIN1=6", "WMSVEL1=3000", "PWMSMODE1=3"}, setup...), func(r *rig) {
		r.must(r.sim.SetInput(1, "scale-resolution", 0.00005))
		_ = r.refuses(1, "follow-up", arguments{"to": mm}, "mode 6 or 7")
		_, err := r.Reference(r.t.Context(), 1, measureToNegative, nil)
		r.must(errors.Join(err, r.sim.SetInput(1, "scale-pitch-error", 0.001)))
		test(r)
	})
}

func TestFollowUpEndsAtRestInEveryMode(t *testing.T) {
	for _, mode := range []device.Raw{storedMode, 0, 1, 4, 5} {
		for term := range 3 {
			withScale(t, []string{fmt.Sprint("PMOD1=", term%2), fmt.Sprint("TERM=", term)}, func(r *rig) {
				got := measured(r.does(1, "follow-up", arguments{"to": 20 * mm, "mode": float64(mode)}))
				want := 0.0
				if mode == 0 {
					want = 200 // 0.1 % of 20 mm
				}
				if scale := measured(r.does(1, "scale", nil)); math.Abs(got["deviation"]-want) > 3 || math.Abs(scale["position"]-20*mm-want) > 3 {
					r.t.Errorf("mode %d: got %v and %v", mode, got, scale)
				}
				r.inStates("RII")
				r.holds(1, device.Values{"PWMSMODE": 3, "MODE": 1, "PWMSSET": 40 * mm})
				r.must(r.MoveBy(r.t.Context(), 1, mm, nil))
			})
		}
	}
}

func TestHoldingCorrectsUntilStop(t *testing.T) {
	for _, mode := range []float64{2, 3} {
		withScale(t, []string{"PWMSMODE1=0"}, func(r *rig) {
			wait := r.begins(1, "follow-up-hold", arguments{"to": 5 * mm, "mode": mode})
			time.Sleep(10 * time.Second)
			settled := r.sim.Probe(1).Position
			r.must(r.sim.SetInput(1, "scale-deviation", 0.01))
			time.Sleep(5 * time.Second)
			if r.inStates("YII"); math.Abs(r.sim.Probe(1).Position-settled+100) > 6 {
				r.t.Errorf("10 µm were answered with %g counts", r.sim.Probe(1).Position-settled)
			}
			r.must(r.Stop(r.t.Context()))
			if err := wait(); !errors.Is(err, device.ErrStopped) {
				r.t.Errorf("got %v", err)
			}
			r.inStates("RII")
			r.holds(1, device.Values{"PWMSMODE": 0, "MODE": 1})
		})
	}
}

func TestStopEndsAFollowUpFromElsewhere(t *testing.T) {
	withScale(t, nil, func(r *rig) {
		for _, line := range []string{"PWMSSET1=2000", "PWMSGO1"} {
			_, err := r.Send(r.t.Context(), line)
			r.must(err)
		}
		time.Sleep(5 * time.Second)
		r.inStates("YII")
		r.must(r.Stop(r.t.Context()))
		if r.inStates("RII"); !slices.Contains(r.commands(), "PWMSSTP1") {
			r.t.Errorf("sent %v", r.commands())
		}
	})
}

func TestAScaleThatCountsBackwardsDoesNotRunAway(t *testing.T) {
	withScale(t, []string{"WMSVEL1=50000"}, func(r *rig) {
		r.must(r.write(1, device.Values{"WMSINV": 1}))
		_ = r.refuses(1, "follow-up-hold", arguments{"to": 10 * mm, "mode": 3}, "disagree", "WMSINV")
		if probe := r.sim.Probe(1); probe.Moving || probe.Place > 14 {
			r.t.Errorf("got %+v", probe)
		}
	})
}

func TestFollowUpRefusesWhatCannotWork(t *testing.T) {
	withScale(t, []string{"SLMAX1=100000", "LMK1=10", "TERM=0"}, func(r *rig) {
		_ = r.refuses(1, "follow-up", arguments{"to": 11 * mm}, "SLMAX")
		_ = r.refuses(1, "scale-zero", nil, "referenced")
		r.losing(func(line string) bool { return line == "PWMSGO1" })
		_ = r.refuses(1, "follow-up", arguments{"to": mm, "mode": 0}, "command was lost")
		_ = r.refuses(1, "follow-up", arguments{"to": mm, "mode": 1}, "outside the window")
		r.must(r.write(1, device.Values{"WMSVEL": 0}))
		_ = r.refuses(1, "follow-up", arguments{"to": mm}, "WMSVEL")
		r.must(r.write(1, device.Values{"WMSFAKN": 0}))
		_ = r.refuses(1, "follow-up", arguments{"to": mm}, "WMSFAKN")

		r.must(errors.Join(r.PowerOn(r.t.Context(), 2), r.MoveBy(r.t.Context(), 2, mm, nil)))
		before := measured(r.does(2, "scale", nil))["position"]
		r.does(2, "scale-zero", nil)
		if after := measured(r.does(2, "scale", nil))["position"]; before == 0 || after != 0 {
			r.t.Errorf("the scale went from %g to %g", before, after)
		}
	})
}
