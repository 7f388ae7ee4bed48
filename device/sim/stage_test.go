package sim_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"stagewright/device/sim"
)

// table has 180 motor turns to a lap, so a microstep is 0.0002°.
var table = sim.Stage{Rotary: true, PerTurn: 2, Switches: 1, Start: 30}

func TestStageSetsTheSizeOfACount(t *testing.T) {
	for _, c := range []struct {
		axis  int
		stage sim.Stage
		want  float64
	}{
		{1, sim.Stage{PerTurn: 5, Travel: 300}, 6},
		{1, sim.Stage{PerTurn: 0.0066, Travel: 10, FullSteps: 24}, 0.066},
		{3, sim.Stage{PerTurn: 100, Travel: 1000}, 600},
		{3, sim.Stage{PerTurn: 5, Travel: 300, EncoderLines: 2500}, 6},
	} {
		ps35(t, "", func(h *host) {
			h.attach(c.axis, c.stage)
			h.run(fmt.Sprintf("SMK%d=0 INIT%[1]d PSET%[1]d=12000 PGO%[1]d", c.axis))
			h.wantPlace(c.axis, c.want, c.want/12000)
			h.want(fmt.Sprint("?CNT", c.axis), "12000")
		})
	}
}

func TestAttachSwitchesOffAndKeepsParameters(t *testing.T) {
	ps35(t, "INIT3 PVEL3=777", func(h *host) {
		h.run("REF3=4")
		h.plant(3, sim.NoRelease)
		h.attach(3, table)
		h.want("?ASTAT", "III")
		h.want("?REFST3", "0")
		h.want("?PVEL3", "777")
		h.do("INIT3")
		h.want("?ASTAT", "IIR")
		if p := h.Probe(3); p.Place != 30 || p.PeakOutput != 0 {
			h.t.Errorf("the new stage reads %+v", p)
		}
	})
}

func TestAttachAndPlantNameWhatIsWrong(t *testing.T) {
	ps35(t, "INIT2 VGO2", func(h *host) {
		for want, err := range map[string]error{
			"per motor turn is NaN": h.Attach(1, sim.Stage{PerTurn: math.NaN(), Travel: 1}),
			"per motor turn is 0":   h.Attach(1, sim.Stage{Travel: 1}),
			"travel is -1":          h.Attach(1, sim.Stage{PerTurn: 1, Travel: -1}),
			"travel is +Inf":        h.Attach(1, sim.Stage{PerTurn: 1, Travel: math.Inf(1)}),
			"from -2 to 12":         h.Attach(1, sim.Stage{PerTurn: 1, Travel: 10, Start: 12.5}),
			"start is at NaN":       h.Attach(1, sim.Stage{PerTurn: 1, Rotary: true, Start: math.NaN()}),
			"-1 full steps":         h.Attach(1, sim.Stage{PerTurn: 1, Travel: 1, FullSteps: -1}),
			"-1 lines":              h.Attach(1, sim.Stage{PerTurn: 1, Travel: 1, EncoderLines: -1}),
			"4 switches":            h.Attach(1, sim.Stage{PerTurn: 1, Travel: 1, Switches: 4}),
			"holds 128":             h.Attach(1, sim.Stage{PerTurn: 1, Travel: 1, Chip: strings.Repeat("x", 129)}),
			"cannot be printed":     h.Attach(1, sim.Stage{PerTurn: 1, Travel: 1, Chip: "a\rb"}),
			"is moving":             h.Attach(2, table),
			"axis 4: ":              h.Attach(4, table),
			"axes 1 to 3":           h.Plant(0),
			"no-release, wrong":     h.Plant(1, sim.WrongPitch, "rust"),
		} {
			if err == nil || !strings.Contains(err.Error(), want) {
				h.t.Errorf("got %v, want %q", err, want)
			}
		}
		h.run("INIT1 PSET1=10000 PGO1")
		h.wantPlace(1, 5, 0)
	})
}

// With SPL=1111, ?ESTAT shows the levels: MAX in bit 3 and MIN in bit 0.
func TestSwitchLevels(t *testing.T) {
	for _, c := range []struct {
		switches  int
		activeLow bool
		faults    []sim.Fault
		want      [3]string // on the negative switch, between the two, on the positive one
	}{
		{2, false, nil, [3]string{"00001", "00000", "01000"}},
		{2, true, nil, [3]string{"01000", "01001", "00001"}},
		{1, false, nil, [3]string{"01001", "01000", "01000"}},
		{0, false, nil, [3]string{"01001", "01001", "01001"}},
		{2, false, []sim.Fault{sim.InvertedSwitches}, [3]string{"01000", "01001", "00001"}},
		{1, true, []sim.Fault{sim.InvertedSwitches}, [3]string{"01001", "01000", "01000"}},
		{2, false, []sim.Fault{sim.SwappedSwitches}, [3]string{"01000", "00000", "00001"}},
		{1, false, []sim.Fault{sim.SwappedSwitches}, [3]string{"01001", "00001", "00001"}},
		{2, true, []sim.Fault{sim.UnpluggedSwitches}, [3]string{"01001", "01001", "01001"}},
	} {
		ps35(t, "", func(h *host) {
			for i, start := range []float64{-0.5, 5, 10.5} {
				h.attach(1, sim.Stage{PerTurn: 1, Travel: 10, Switches: c.switches, ActiveLow: c.activeLow, Start: start})
				h.plant(1, c.faults...)
				h.want("?ESTAT1", c.want[i])
			}
		})
	}
}

func TestSwappedSwitchesLetTheSlideCrash(t *testing.T) {
	ps35(t, "INIT1", func(h *host) {
		h.plant(1, sim.SwappedSwitches)
		if h.Probe(1).Crashed {
			h.t.Error("crashed before it moved")
		}
		h.run("PSET1=-100000 PGO1")
		h.wantPlace(1, -2, 0)
		h.plant(1)
		h.run("PSET1=0 PGO1")
		if p := h.Probe(1); !p.Crashed || p.Place != 8 {
			h.t.Errorf("after the crash: %+v", p)
		}
	})
}

func TestWrongPitchDoublesTheWayAndKeepsTheTravel(t *testing.T) {
	ps35(t, "INIT1", func(h *host) {
		h.plant(1, sim.WrongPitch)
		h.run("PSET1=10000 PGO1")
		h.wantPlace(1, 6, 0)
		h.run("REF1=6")
		h.want("?MXSTROKE1", "499800") // 99.96 mm at 5000 counts/mm
	})
}

func TestNoCurrentFlowsWithoutTheRelease(t *testing.T) {
	ps35(t, "INIT2 MOFF2 INIT3", func(h *host) {
		for axis := 1; axis <= 3; axis++ {
			h.plant(axis, sim.NoRelease)
		}
		h.do("INIT1 MON2")
		h.want("?ASTAT", "AAA")
		h.want("?ESTAT1", "10000")
		h.wantRefusal("PGO1", "07")
		h.wantAmperes(0, 0)
		h.plant(1)
		h.do("INIT1")
		h.want("?ASTAT", "RAA")
	})
}

func TestFaultyEncoderTripsOnlyAClosedLoopStepper(t *testing.T) {
	for fault, want := range map[sim.Fault]struct {
		counter string
		place   float64
	}{
		sim.DeadEncoder:     {"0", 4.5},
		sim.ReversedEncoder: {"-500", 4.25},
	} {
		ps35(t, "MOTYPE1=3 MXPOSERR1=999 INIT1 INIT2", func(h *host) {
			h.plant(1, fault)
			h.plant(2, fault)
			h.run("PSET1=10000 PGO1 PSET2=10000 PGO2")
			h.want("?ASTAT", "ERI")
			h.want("?CNT1", want.counter)
			h.want("?POSERR1", "-1000")
			h.wantPlace(1, want.place, 0)
		})
	}
}

func TestTableMeetsItsCamOnceALap(t *testing.T) {
	ps35(t, "", func(h *host) {
		h.attach(1, table)
		h.run("SMK1=0 INIT1 PSET1=3500000 PGO1")
		h.wantPlace(1, 730, 1e-6)
		h.run("REF1=4")
		h.wantPlace(1, 720.02, 1e-6)
		h.run("SMK1=0001 PSET1=1790000 PGO1")
		h.want("?ESTAT1", "01001")
		h.run("PSET1=2000000 PGO1")
		h.want("?ESTAT1", "01000")
		h.run("PSET1=0 PGO1")
		h.want("?ASTAT", "LII")
		h.wantPlace(1, 1080, 1e-6)
	})
}

// From 20 turns/s, braking at 40 turns/s² takes 5 turns: twice the cam's 5°.
func TestReferenceRunComesBackToAnOverrunCam(t *testing.T) {
	ps35(t, "SMK1=0 RVELF1=-3355443", func(h *host) {
		h.attach(1, table)
		h.run("INIT1 REF1=4")
		h.want("?REFST1", "1")
		h.wantPlace(1, 0.02, 1e-6)
	})
}

// 4 counts per cycle are 15625 counts/s.
func TestTableTurnsForYears(t *testing.T) {
	ps35(t, "SMK1=0 VVEL1=262144 SMK3=0 VVEL3=262144", func(h *host) {
		h.attach(1, table)
		h.attach(3, table)
		h.do("INIT1 INIT3 VGO1 VGO3")
		time.Sleep(1e8 * time.Second)
		h.wantPlace(1, 30+1e8*3.125, 2)
		h.wantPlace(3, 30+1e8*15.625, 2)
		h.run("STOP1 STOP3")
		h.run("REF1=4 REF3=4")
		for _, axis := range []int{1, 3} {
			h.wantNear("the angle", math.Mod(h.Probe(axis).Place, 360), 0.02, 0.002)
		}
	})
}

func TestChipIsReadInPages(t *testing.T) {
	ps35(t, "", func(h *host) {
		h.attach(1, sim.Stage{PerTurn: 1, Travel: 1, Chip: "48.494.05AD|PKTM50-HSM"})
		h.want("?READOWID1=0", "48.494.05AD|PKTM")
		h.want("?READOWID1=16", "50-HSM")
		h.want("?READOWID1=32", "")
		h.want("?READOWID1=112", "")
		h.wantRefusal("?READOWID1=113", "04")
		h.want("?READOWID2=0", "NoOWISId")
		h.want("?READOWUB2", "NoOWISId")
	})
}

func TestFactoryChipsDescribeTheirStages(t *testing.T) {
	ps35(t, "", func(h *host) {
		for axis, want := range map[int]string{1: "SIM100-HSM 1.000 L2 200 0 2CN0", 3: "SIM100-HiDS 1.000 L0 0 500 2CN0"} {
			var text string
			for address := 0; address <= 0x70; address += 16 {
				text += strings.TrimSuffix(h.exchange(fmt.Sprintf("?READOWID%d=%d\r", axis, address), commandTime), "\r")
			}
			f := strings.Split(text, "|")
			if len(f) != 14 || strings.Join([]string{f[1], f[4], f[6], f[9], f[10], f[13]}, " ") != want {
				h.t.Errorf("axis %d has the chip %q, want %s", axis, text, want)
			}
		}
	})
}
