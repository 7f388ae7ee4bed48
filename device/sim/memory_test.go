package sim_test

import (
	"bytes"
	"math"
	"strings"
	"testing"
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
		{edited(`"version":2`, `"version":3`), "newer"},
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
