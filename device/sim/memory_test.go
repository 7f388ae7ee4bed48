package sim_test

import (
	"bytes"
	"math"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"stagewright/device/sim"
)

func (h *host) wantAmperes(now, peak float64) {
	h.t.Helper()
	if p := h.Probe(1); math.Abs(p.Amperes-now) > 1e-9 || math.Abs(p.PeakAmperes-peak) > 1e-9 {
		h.t.Errorf("%v A with a peak of %v A, want %v and %v", p.Amperes, p.PeakAmperes, now, peak)
	}
}

func TestCurrentRangeActsAtInitOnly(t *testing.T) {
	ps35(t, "AMPSHNT1=1 INIT1", func(h *host) {
		h.wantAmperes(0.66, 1.32)
		h.do("AMPSHNT1=0 MOFF1")
		h.wantAmperes(0, 1.32)
		h.do("MON1")
		h.wantAmperes(0.66, 1.32)
		h.do("INIT1 DRICUR1=95 VGO1")
		h.wantAmperes(1.14, 1.32)
	})
}

func TestWrongWriteOrderShowsInThePeakCurrent(t *testing.T) {
	for _, order := range []string{"AMPSHNT1=0 DRICUR1=95 INIT1", "LOADAXPA1 INIT1"} {
		ps35(t, "DRICUR1=95 SAVEAXPA1 DRICUR1=40 AMPSHNT1=1 INIT1", func(h *host) {
			h.do(order)
			h.wantAmperes(0.24, 3.135)
		})
	}
}

func TestMotorTypeAgainstTheJumpersFaultsThePowerStage(t *testing.T) {
	ps35(t, "MOTYPE1=0 MOTYPE3=2", func(h *host) {
		h.do("INIT1 INIT2 INIT3")
		h.want("?ASTAT", "ARA")
		h.want("?ESTAT1", "10000")
		h.do("MOTYPE1=2 INIT1")
		h.want("?ASTAT", "RRA")
	})
}

func TestUnreleasedAxisStaysOff(t *testing.T) {
	ps35(t, "INIT2 AXIS2=0", func(h *host) {
		h.want("?ASTAT", "IUI")
		h.wantRefusal("INIT2", "07")
		h.do("AXIS2=1")
		h.want("?ASTAT", "III")
	})
}

func TestMicrostepsChangeTheCountsPerMillimetre(t *testing.T) {
	ps35(t, "MCSTP1=100 INIT1", func(h *host) {
		h.run("PSET1=-100000 PGO1")
		h.want("?CNT1", "-80000")
	})
}

func TestFRAMIsASeparateCopy(t *testing.T) {
	ps35(t, "PVEL1=7 RELAT1 SAVEAXPA1 JZONE=9 SAVEGLOB PVEL1=8 ABSOL1 JZONE=10 INIT1", func(h *host) {
		h.do("RESETMB")
		h.want("?ASTAT", "III")
		h.want("?PVEL1", "8")
		h.do("LOADAXPA1")
		h.want("?PVEL1", "7")
		h.want("?MODE1", "RELAT")
		h.want("?JZONE", "10")
		h.do("LOADGLOB")
		h.want("?JZONE", "9")
	})
}

func TestMoveGoesOnBetweenRuns(t *testing.T) {
	ps35(t, roundRamps+"PSET1=5536 PGO1", func(h *host) {
		time.Sleep(100 * cycle)
		state, err := h.State()
		if err != nil {
			h.t.Fatal(err)
		}
		time.Sleep(900 * cycle)
		h = connect(h.t, newController(h.t, "ps35", sim.Options{State: state}))
		h.wantStopAfter(1, 768*cycle)
		h.wantSlideAt(1, 45536)
	})
}

// The state was stored one second into a move on axes 1 and 3.
func TestStateOfVersion1LoadsAndGoesOn(t *testing.T) {
	state, err := os.ReadFile("testdata/ps35-version1.json")
	if err != nil {
		t.Fatal(err)
	}
	synctest.Test(t, func(t *testing.T) {
		time.Sleep(time.Until(time.Date(2026, 1, 1, 12, 0, 1, 0, time.UTC)))
		h := connect(t, newController(t, "ps35", sim.Options{State: state}))
		time.Sleep(time.Second)
		// 4 mm at the start, and 2 s at 2 mm/s less the ramp: 20 mm/s² on axis 1, 40 on axis 3.
		h.wantPlace(1, 7.9, 0.001)
		h.wantPlace(3, 7.95, 0.001)
		h.wantAmperes(0.99, 0.99)
		h.want("?ASTAT", "TUT")
		h.run("")
		h.wantPlace(1, 14, 0)
		for query, reply := range map[string]string{
			"?ASTAT": "RUR", "?CNT1": "201000", "?CNT3": "20000", "?MCSTP1": "100", "?DRICUR1": "30", "?FKP3": "30",
			"?JZONE": "10", "?OUTPUTS": "00100", "?OPWM2": "55", "?READOWID1=12": "SIM100-HSM|00000",
		} {
			h.want(query, reply)
		}
		h.do("LOADGLOB LOADAXPA1")
		h.want("?JZONE", "9")
		h.want("?DRICUR1", "33")
	})
}

func TestStageAndFaultsAreStored(t *testing.T) {
	ps35(t, "", func(h *host) {
		h.attach(2, sim.Stage{Rotary: true, PerTurn: 2, Travel: math.NaN(), Switches: 1, Start: 400, Chip: "DMT"})
		h.plant(2, sim.WrongPitch)
		h = h.restart()
		h.want("?READOWID2=0", "DMT")
		h.run("SMK2=0 INIT2 PSET2=10000 PGO2")
		h.wantPlace(2, 404, 1e-6)
	})
}

func TestUnusableStateIsRefused(t *testing.T) {
	good, err := newController(t, "ps35", sim.Options{}).State()
	if err != nil {
		t.Fatal(err)
	}
	edited := func(from, to string) []byte { return bytes.Replace(good, []byte(from), []byte(to), 1) }
	for _, c := range []struct {
		state []byte
		want  string
	}{
		{edited(`"version":3`, `"version":4`), "newer"},
		{edited(`"ps35"`, `"ps30"`), `for the model "ps30"`},
		{edited(`"DRICUR":40`, `"DRICUR":90`), "damaged"},
		{good[:len(good)/2], "damaged"},
		{[]byte("{}"), "damaged"},
		{[]byte{}, "damaged"},
	} {
		if _, err := sim.New("ps35", sim.Options{State: c.state}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.40s: got %v, want %q", c.state, err, c.want)
		}
	}
}
