package sim_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"stagewright/device/sim"
)

// The expected values follow from the motor's constants in docs/simulator.md.
// Full output, 32767, gives 400000 counts/s, and friction takes 49 of it.
const (
	// jump makes the profile reach its target within a cycle or two.
	jump = "INIT3 PVEL3=2000000000 ACC3=2000000000 DACC3=2000000000 "
	// fast is the 30 mm/s of chapter 11.2.
	fast = "INIT3 VVEL3=1006633 "
)

// trace returns the counts from the slide's start, each millisecond.
func (h *host) trace(milliseconds int) []float64 {
	counts := make([]float64, milliseconds)
	for i := range counts {
		time.Sleep(time.Millisecond)
		counts[i] = h.Probe(3).Position - 8000
	}
	return counts
}

func largestError(counts []float64, target float64) (largest float64) {
	for _, c := range counts {
		largest = max(largest, math.Abs(math.Round(c)-target))
	}
	return largest
}

// A gain of 25 × 400000 / 32767 = 305/s and 18 ms give 20.7 Hz, damped by 0.21.
func TestFactoryGainsRingAndSettle(t *testing.T) {
	ps35(t, jump+"PSET3=100 PGO3", func(h *host) {
		counts := h.trace(1000)
		var peaks []int
		for i := 1; i < 100; i++ {
			if counts[i] > counts[i-1] && counts[i] >= counts[i+1] {
				peaks = append(peaks, i)
			}
		}
		if len(peaks) != 2 {
			h.t.Fatalf("peaks at %v ms", peaks)
		}
		h.wantNear("the ringing in Hz", 1000/float64(peaks[1]-peaks[0]), 20.3, 1.5)
		h.wantNear("the first peak", counts[peaks[0]], 151, 10)
		h.wantNear("the error after 0.3 s", largestError(counts[300:], 100), 0, 2)
		h.want("?ENCPOS3", "100")
	})
}

func TestMoveAtFactorySpeedSettles(t *testing.T) {
	ps35(t, "INIT3 PSET3=2000 PGO3", func(h *host) {
		h.wantNear("the error 0.3 s after the 0.55 s move", largestError(h.trace(1500)[850:], 2000), 0, 2)
	})
}

// 30 mm/s need an output of 4915 + 49. FKP gives what the integral term,
// FIL × FKI / 256 at most, does not.
func TestFollowingErrorObeysThePIDLaw(t *testing.T) {
	for gains, want := range map[string]float64{
		"FKI3=0": 4964.0 / 25, "FKI3=0 FKP3=50": 4964.0 / 50, "": (4964.0 - 3906) / 25, "FIL3=200000": 0,
	} {
		ps35(t, fast+gains+" VGO3", func(h *host) {
			time.Sleep(2500 * time.Millisecond)
			h.wantNear(gains+" ?POSERR", h.number("?POSERR3"), -want, 1.5)
			h.wantNear("the velocity", h.Probe(3).Velocity, 60000, 100)
			// The second query comes 20 ms later, which are 1200 counts.
			h.wantNear("?CMDPOS less ?CNT", h.number("?CMDPOS3")-h.number("?CNT3"), want-1200, 2)
		})
	}
}

func TestMaxoutCapsTheSpeed(t *testing.T) {
	ps35(t, fast+"MAXOUT3=5 MXPOSERR3=0 VGO3", func(h *host) {
		time.Sleep(8 * time.Second)
		h.wantNear("the velocity", h.Probe(3).Velocity, (0.05-0.0015)*400000, 1)
		h.wantNear("the peak output", h.Probe(3).PeakOutput, 5, 0)
		h.do("MXPOSERR3=2000")
		h.want("?ASTAT", "IIE")
	})
}

func TestSlowMoveNeedsLittleOutput(t *testing.T) {
	ps35(t, "INIT3 MAXOUT3=20 MXPOSERR3=30 PVEL3=33554", func(h *host) {
		h.run("PSET3=10000 PGO3")
		h.want("?ASTAT", "IIR")
		h.want("?CNT3", "10000")
	})
}

// The loop's delay is about 0.38 ms, so without FKD it is stable up to 2600/s: FKP=215.
func TestHighGainNeedsTheDerivativeTerm(t *testing.T) {
	for gains, stable := range map[string]bool{
		"FKP3=120 FKD3=0": true, "FKP3=400 FKD3=0": false, "FKP3=400 FKD3=2000 FDT3=1": true,
		"FKP3=400 FKD3=200 FDT3=1": false, "FKP3=400 FKD3=200 FDT3=5": true, "FST3=10240": false,
	} {
		ps35(t, jump+"MXPOSERR3=0 "+gains+" PSET3=20 PGO3", func(h *host) {
			time.Sleep(72 * time.Hour)
			if swing := largestError(h.trace(300), 20); (swing <= 2) != stable {
				h.t.Errorf("%s swings by %v counts", gains, swing)
			}
		})
	}
}

// From 30 mm/s with 40 ms it would be 1.2 mm; Coulomb friction takes 0.1 mm off.
func TestMotorCoastsPastTheStopSwitch(t *testing.T) {
	ps35(t, fast, func(h *host) {
		h.run("VGO3")
		h.want("?ASTAT", "IIL")
		h.wantPlace(3, 101.1, 0.02)
		h.wantNear("?CNT", h.number("?CNT3"), 194200, 40)
		h.run("INIT3")
		h.want("?POSERR3", "0")
		h.wantPlace(3, 101.1, 0.02)
	})
}

func TestMoveEndsOnlyWithinTheSettlingWindow(t *testing.T) {
	ps35(t, jump+"INPOSMOD3=1 INPOSWND3=500 INPOSTIM3=40000 PSET3=100 PGO3", func(h *host) {
		time.Sleep(39990 * cycle)
		if !h.Probe(3).Moving {
			h.t.Error("the move ended before INPOSTIM")
		}
		h.want("?ASTAT", "IIR")

		h.do("INPOSWND3=5 INPOSTIM3=100 MAXOUT3=0 PSET3=200")
		h.run("PGO3")
		h.want("?ASTAT", "IIT")
		h.run("PCHANGE3=300 MAXOUT3=99")
		h.want("?ASTAT", "IIR")
		h.want("?CNT3", "300")
	})
}

func TestRelativeMovesDoNotAddUpFollowingErrors(t *testing.T) {
	ps35(t, jump+"RELAT3 PSET3=100", func(h *host) {
		h.run("PGO3 PGO3 PGO3")
		h.want("?CNT3", "300")
	})
}

func TestServoReferencesOnTheTruePosition(t *testing.T) {
	for mode, place := range map[int]float64{3: 4.5, 4: 0.02, 5: 0.5, 6: 0.02, 7: 99.98} {
		ps35(t, "INIT3", func(h *host) {
			h.run(fmt.Sprint("REF3=", mode))
			h.want("?REFST3", "1")
			h.want("?CNT3", "0")
			h.wantPlace(3, place, 0.0006)
			if mode >= 6 {
				h.wantNear("?MXSTROKE", h.number("?MXSTROKE3"), 199920, 1)
			}
		})
	}
}

func TestReversedEncoderMakesTheMotorRunAway(t *testing.T) {
	ps35(t, "INIT3 MXPOSERR3=200", func(h *host) {
		h.plant(3, sim.ReversedEncoder)
		h.run("PSET3=10 PGO3")
		h.want("?ASTAT", "IIE")
		if p := h.Probe(3); p.Place < 4.1 || p.Crashed || h.number("?CNT3") > -200 {
			h.t.Errorf("stopped as %+v", p)
		}
		h.run("MXPOSERR3=0 CRES3 INIT3 PGO3")
		h.want("?ASTAT", "IIR")
		if p := h.Probe(3); p.Place != 102 || !p.Crashed || p.PeakOutput != 99 {
			h.t.Errorf("without MXPOSERR: %+v", p)
		}
	})
}

func TestDeadEncoderLeavesTheCountWhileTheMotorTurns(t *testing.T) {
	ps35(t, "INIT3 MXPOSERR3=200", func(h *host) {
		h.plant(3, sim.DeadEncoder)
		h.run("PSET3=1000 PGO3")
		h.want("?ASTAT", "IIE")
		h.want("?CNT3", "0")
		if p := h.Probe(3); p.Place < 4.5 {
			h.t.Errorf("stopped as %+v", p)
		}
	})
}

// A gap is computed with skips, and short steps without.
func TestLongGapEndsLikeManyShortOnes(t *testing.T) {
	for _, setup := range []string{
		"VGO3", "PSET3=70000 PGO3", "REF3=5", "ACC3=1 VVEL3=1006633 VGO3", "ATOT3=9000 PSET3=70000 PGO3",
		"LMK3=10 SLMAX3=50000 VGO3", "MAXOUT3=1 MXPOSERR3=9000 VGO3", "MAXOUT3=1 MXPOSERR3=0 PSET3=60000 PGO3",
		"MAXOUT3=1 MXPOSERR3=0 PVEL3=1006633 PSET3=30000 PGO3",
	} {
		t.Run(setup, func(t *testing.T) {
			var polled sim.Probe
			ps35(t, "INIT3 "+setup, func(h *host) {
				for range 20 {
					time.Sleep(time.Second)
					polled = h.Probe(3)
				}
			})
			ps35(t, "INIT3 "+setup, func(h *host) {
				time.Sleep(20 * time.Second)
				h.wantPlace(3, polled.Place, 0.002)
				if p := h.Probe(3); p.Powered != polled.Powered || p.Moving != polled.Moving {
					h.t.Errorf("got %+v, want %+v", p, polled)
				}
			})
		})
	}
}

func TestAnySetUpStaysBetweenItsHardStopsAndCanBeStored(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stage := sim.Stage{
			Rotary: rapid.Bool().Draw(t, "rotary"), PerTurn: rapid.Float64Range(0.0066, 100).Draw(t, "per turn"),
			Travel: 50, Start: rapid.Float64Range(-2, 52).Draw(t, "start"),
			Switches: rapid.IntRange(0, 2).Draw(t, "switches"), ActiveLow: rapid.Bool().Draw(t, "active low"),
		}
		axis := rapid.IntRange(1, 3).Draw(t, "axis")
		commands := "MOTYPE2=3 INIT# SMK#=" + rapid.SampledFrom([]string{"0", "1001", "0110"}).Draw(t, "SMK")
		for _, name := range strings.Fields("FKP FKI FKD FIL FDT MXPOSERR ACC DACC EDACC RDACC PVEL PSET") {
			commands += fmt.Sprintf(" %s#=%d", name, rapid.IntRange(0, 32767).Draw(t, name))
		}
		for _, name := range strings.Fields("VVEL RVELF RVELS") {
			commands += fmt.Sprintf(" %s#=%d", name, rapid.Int32().Draw(t, name))
		}
		commands += " " + rapid.SampledFrom([]string{"PGO#", "VGO#", "EFREE#", "REF#=5", "REF#=6"}).Draw(t, "motion")

		now := time.Unix(0, 0)
		o := sim.Options{Now: func() time.Time { return now }}
		c, err := sim.New("ps35", o)
		if err == nil {
			err = errors.Join(c.Attach(axis, stage),
				c.Plant(axis, rapid.SliceOfN(rapid.SampledFrom(sim.Faults()), 0, 2).Draw(t, "faults")...))
		}
		if err != nil {
			t.Fatal(err)
		}
		line := c.Connect()
		_, _ = line.Write([]byte(strings.NewReplacer("#", fmt.Sprint(axis), " ", "\r").Replace(commands + " ")))
		_ = line.Close()
		now = now.Add(30 * 24 * time.Hour)
		if o.State, err = c.State(); err != nil {
			t.Fatal(err)
		}
		if c, err = sim.New("ps35", o); err != nil {
			t.Fatal(err)
		}
		if p := c.Probe(axis); !stage.Rotary && math.Abs(p.Place-25) > 50 {
			t.Fatalf("ended as %+v", p)
		}
	})
}
