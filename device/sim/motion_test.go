package sim_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"pgregory.net/rapid"

	"stagewright/device/sim"
)

// roundRamps gives 4 counts per cycle (15625 counts/s). By chapter 11, speeding
// up takes 256 cycles and 512 counts, slowing down 512 cycles and 1024 counts.
const (
	roundRamps = "INIT1 PVEL1=262144 VVEL1=-262144 ACC1=1024 DACC1=512 EDACC1=2048 "
	cycle      = 256 * time.Microsecond
)

func TestMoveTakesTheTimeOfChapter11(t *testing.T) {
	for name, c := range map[string]struct {
		setup, target string
		cycles        time.Duration
	}{
		"trapezoid": {"", "5536", 256 + 1000 + 512},
		"triangle":  {"", "-384", 128 + 256},
		"S-curve":   {"PMOD1=1 JACC1=1048576", "5024", 256 + 1000 + 256 + 64},
		"FST idle":  {"FST1=512", "5536", 256 + 1000 + 512},
	} {
		t.Run(name, func(t *testing.T) {
			ps35(t, roundRamps+c.setup, func(h *host) {
				h.do("PSET1=" + c.target + " PGO1")
				h.wantStopAfter(1, c.cycles*cycle)
				h.want("?CNT1", c.target)
			})
		})
	}
}

func TestServoCycleIsTheRoundedSampleTime(t *testing.T) {
	ps35(t, "INIT3 PVEL3=262144 ACC3=1024 DACC3=512 FST3=500", func(h *host) {
		h.want("?FST3", "512")
		h.do("PSET3=5536 PGO3")
		h.wantStopAfter(3, 1768*512*time.Microsecond)
		h.want("?CMDPOS3", "5536")
		h.do("FST3=19986")
		h.want("?FST3", "19968")
	})
}

func TestNewTargetAheadDoesNotSlowTheMove(t *testing.T) {
	ps35(t, roundRamps, func(h *host) {
		h.wantRefusal("PCHANGE1=9536", "07")
		h.do("PSET1=5536 PGO1")
		time.Sleep(500*cycle - commandTime)
		h.do("PCHANGE1=9536")
		h.wantStopAfter(1, (256+2000+512-500)*cycle)
		h.wantSlideAt(1, 49536)
	})
}

func TestSCurveRefusesChanges(t *testing.T) {
	ps35(t, "INIT1 PMOD1=1 PSET1=50000 PGO1", func(h *host) {
		h.want("?ASTAT", "SII")
		h.wantRefusal("PCHANGE1=0", "07")
		h.wantRefusal("PVEL1=5", "07")
	})
}

func TestRelativeMovesAddUp(t *testing.T) {
	ps35(t, "INIT1 CNT1=100 RELAT1 PSET1=-30", func(h *host) {
		h.run("PGO1")
		h.run("PGO1")
		h.want("?MODE1", "RELAT")
		h.want("?CNT1", "40")
		h.wantSlideAt(1, 39940)
	})
}

func TestVelocityModeStopsOnItsRamp(t *testing.T) {
	for _, stop := range []string{"VSTP1", "STOP1"} {
		ps35(t, roundRamps+"VGO1", func(h *host) {
			time.Sleep(1256*cycle - 2*commandTime)
			h.want("?VACT1", "-262144")
			h.do(stop)
			h.wantStopAfter(1, 512*cycle)
			h.want("?CNT1", "-5536")
		})
	}
}

func TestStopSwitchCutsPowerUntilInitAndEfree(t *testing.T) {
	ps35(t, "INIT1", func(h *host) {
		h.run("PSET1=-50000 PGO1")
		h.want("?ASTAT", "LII")
		h.want("?ESTAT1", "00001")
		h.want("?CNT1", "-40000")
		h.wantRefusal("EFREE1", "07")
		h.do("INIT1 EFREE1")
		h.want("?ASTAT", "FII")
		h.run("")
		h.want("?ASTAT", "RII")
		h.want("?ESTAT1", "00000")
	})
}

func TestWrongPolarityTripsInMidTravel(t *testing.T) {
	ps35(t, "INIT1 SPL1=0000 VGO1", func(h *host) {
		h.want("?ASTAT", "LII")
		h.want("?ESTAT1", "01001")
		h.wantSlideAt(1, 40000)
	})
}

func TestBrakeSwitchStopsOnTheEmergencyRamp(t *testing.T) {
	ps35(t, roundRamps+"SMK1=0110", func(h *host) {
		h.run("VGO1")
		h.want("?ASTAT", "BII")
		h.want("?ESTAT1", "00010")
		h.wantSlideAt(1, -256)
		h.run("EFREE1")
		h.want("?ASTAT", "RII")
	})
}

func TestSoftwareLimitActsLikeABrakeSwitch(t *testing.T) {
	ps35(t, roundRamps+"LMK1=01 SLMIN1=-5000", func(h *host) {
		h.run("PSET1=-5000 PGO1")
		h.want("?ASTAT", "RII")
		h.run("PSET1=0 PGO1")
		h.run("VGO1")
		h.want("?ASTAT", "BII")
		h.want("?LSTAT1", "01")
		h.want("?CNT1", "-5257")
		h.run("EFREE1")
		h.want("?LSTAT1", "00")
	})
}

func TestHardStopStallsAStepperAndFaultsAServo(t *testing.T) {
	ps35(t, "INIT1 INIT3 SMK1=0 SMK3=0 VGO1 VGO3", func(h *host) {
		time.Sleep(10 * 365 * 24 * time.Hour)
		h.want("?ASTAT", "VIE")
		h.wantSlideAt(1, 1020000)
		h.wantSlideAt(3, 204000)
	})
}

func TestTimeoutCutsPower(t *testing.T) {
	ps35(t, "INIT1 ATOT1=500 PSET1=500000 PGO1", func(h *host) {
		h.wantStopAfter(1, 500*time.Millisecond)
		h.want("?ASTAT", "ZII")
	})
}

// The slide starts at 40000. Switches trip at 0 and 1000000 and let go 200
// counts further in. Index pulses come at 5000, 15000 and so on.
func TestReferenceModes(t *testing.T) {
	for mode, want := range []struct {
		slide           float64
		counter, stroke string
	}{
		{45000, "5000", "0"}, {200, "-39800", "0"}, {5000, "-35000", "0"},
		{45000, "0", "0"}, {200, "0", "0"}, {5000, "0", "0"},
		{200, "0", "999600"}, {999800, "0", "999600"},
	} {
		ps35(t, "INIT1", func(h *host) {
			h.do(fmt.Sprint("REF1=", mode))
			h.want("?ASTAT", "PII")
			h.want("?REFST1", "0")
			h.run("")
			h.want("?REFST1", "1")
			h.want("?CNT1", want.counter)
			h.want("?MXSTROKE1", want.stroke)
			h.wantSlideAt(1, want.slide)
		})
	}
}

func TestReferenceRunAwayFromItsSwitchEndsAtTheOtherLimit(t *testing.T) {
	ps35(t, "INIT1 RMK1=1000", func(h *host) {
		h.run("REF1=4")
		h.want("?ASTAT", "LII")
		h.want("?REFST1", "0")
	})
}

func TestOnlyAStepperLosesItsReferenceWithPower(t *testing.T) {
	ps35(t, "INIT1 INIT3 RMK1=0010", func(h *host) {
		h.run("REF1=4 REF3=4")
		h.want("?HYST1", "200")
		h.do("MOFF1 MOFF3")
		h.want("?REFST1", "0")
		h.want("?REFST3", "1")
	})
}

func TestAnyRetargetedMoveEndsExactlyOnTarget(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rate, place := rapid.IntRange(1, math.MaxInt32), rapid.IntRange(-39000, 900000)
		origin := rapid.IntRange(-2e9, 2e9).Draw(t, "origin")
		target := place.Draw(t, "target")
		accel := rate.Draw(t, "ACC")
		now := time.Unix(0, 0)
		o := sim.Options{Now: func() time.Time { return now }, Setup: []string{
			"INIT1", fmt.Sprint("CNT1=", origin), fmt.Sprint("PVEL1=", rate.Draw(t, "PVEL")),
			fmt.Sprint("ACC1=", accel), fmt.Sprint("DACC1=", rate.Draw(t, "DACC")),
			fmt.Sprint("PSET1=", origin+place.Draw(t, "first target")), "PGO1",
		}}
		c, err := sim.New("ps35", o)
		if err != nil {
			t.Fatal(err)
		}
		now = now.Add(time.Duration(rapid.IntRange(0, 1e9).Draw(t, "delay")))
		retarget := fmt.Sprintf("PSET1=%d\rPGO1\r", origin+target)
		if c.Probe(1).Moving {
			retarget = fmt.Sprintf("PCHANGE1=%d\r", origin+target)
		}
		line := c.Connect()
		_, _ = line.Write([]byte(retarget))
		_ = line.Close()
		for wait := time.Microsecond; wait < 5*365*24*time.Hour; wait += wait / 4 {
			now = now.Add(wait)
			c.Probe(1)
		}
		if p := c.Probe(1); p.Moving || math.Abs(p.Position-float64(40000+target)) > 0.01 {
			t.Fatalf("ended as %+v", p)
		}
	})
}
