package ps3x

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"stagewright/device"
)

func powerSetup(v device.Values) []string {
	return []string{fmt.Sprint("AMPSHNT1=", v["AMPSHNT"]), fmt.Sprint("DRICUR1=", v["DRICUR"]), fmt.Sprint("HOLCUR1=", v["HOLCUR"]), fmt.Sprint("MAXOUT1=", v["MAXOUT"])}
}

func peakAmperes(v device.Values) float64 {
	return float64(max(v["DRICUR"], v["HOLCUR"])) / 100 * []float64{1.2, 3.3}[v["AMPSHNT"]]
}

var (
	fortyHigh     = device.Values{"AMPSHNT": 1, "DRICUR": 40, "HOLCUR": 20, "MAXOUT": 99}
	ninetyFiveLow = device.Values{"AMPSHNT": 0, "DRICUR": 95, "HOLCUR": 50, "MAXOUT": 99}
)

func (r *rig) neverAbove(amperes float64) {
	r.t.Helper()
	if peak := r.sim.Probe(1).PeakAmperes; peak > amperes+1e-9 {
		r.t.Errorf("the current reached %.3f A, above %.3f A, after %v", peak, amperes, r.commands())
	}
}

func TestRangeChangeNeverRaisesCurrent(t *testing.T) {
	random := rand.New(rand.NewPCG(35, 30))
	draw := func() device.Values {
		inRange := random.IntN(2)
		most := []int{99, 54}[inRange]
		drive, hold := random.IntN(most+1), random.IntN(most+1)
		limit := max(drive, hold) + random.IntN(100-max(drive, hold))
		return device.Values{"AMPSHNT": device.Raw(inRange), "DRICUR": device.Raw(drive), "HOLCUR": device.Raw(hold), "MAXOUT": device.Raw(limit)}
	}
	pairs := [][2]device.Values{{fortyHigh, ninetyFiveLow}, {ninetyFiveLow, fortyHigh}}
	for range 100 {
		pairs = append(pairs, [2]device.Values{draw(), draw()})
	}
	for _, pair := range pairs {
		onRig(t, "ps35", append(powerSetup(pair[0]), "INIT1"), func(r *rig) {
			r.must(r.write(1, pair[1]))
			r.neverAbove(max(peakAmperes(pair[0]), peakAmperes(pair[1])))
			hold := float64(pair[1]["HOLCUR"]) / 100 * []float64{1.2, 3.3}[pair[1]["AMPSHNT"]]
			if probe := r.sim.Probe(1); !probe.Powered || max(probe.Amperes-hold, hold-probe.Amperes) > 1e-9 {
				r.t.Errorf("%v ends with %+v, want it powered and holding %v A", pair, probe, hold)
			}
		})
	}
}

func TestALostInitCannotRaiseTheCurrent(t *testing.T) {
	onRig(t, "ps35", append(powerSetup(fortyHigh), "INIT1", "TERM=0"), func(r *rig) {
		r.losing(func(line string) bool { return line == "INIT1" })
		r.fails(r.write(1, ninetyFiveLow), "stayed off")
		r.neverAbove(1.32)
	})
}

func TestLoadingAnotherRangeNeverRaisesCurrent(t *testing.T) {
	for _, pair := range [][2]device.Values{{fortyHigh, ninetyFiveLow}, {ninetyFiveLow, fortyHigh}} {
		onRig(t, "ps35", slices.Concat(powerSetup(pair[1]), []string{"SAVEAXPA1"}, powerSetup(pair[0]), []string{"INIT1"}), func(r *rig) {
			_, err := r.Load(r.t.Context(), 1)
			r.must(err)
			r.holds(1, pair[1])
			r.neverAbove(1.32)
			if !r.sim.Probe(1).Powered {
				r.t.Error("the axis was left off")
			}
		})
	}
}

func TestNothingPowersAnAxisUnasked(t *testing.T) {
	onRig(t, "ps35", nil, func(r *rig) {
		ctx := r.t.Context()
		r.must(r.write(1, fortyHigh))
		_, err := r.Load(ctx, 1)
		r.must(err)
		_, notReferenced := r.Reference(ctx, 1, 4, nil)
		for _, err := range []error{notReferenced, r.MoveTo(ctx, 1, 5, nil), r.Release(ctx, 1, nil), r.Jog(ctx, 1, device.Jog{Speed: 100}, nil)} {
			r.fails(err, "The motor is off. Power it on")
		}
		r.must(r.PowerOff(ctx, 1))
		r.neverAbove(0)
	})
}

func TestPowerOnRefusesMoreThanTheOutputStageCarries(t *testing.T) {
	onRig(t, "ps35", []string{"AMPSHNT1=1", "DRICUR1=70"}, func(r *rig) {
		r.fails(r.PowerOn(r.t.Context(), 1), "2.31 A")
		r.neverAbove(0)
	})
}

func TestPowerOnExplainsAFault(t *testing.T) {
	onRig(t, "ps35", []string{"MOTYPE1=0", "AXIS2=0"}, func(r *rig) {
		r.fails(r.PowerOn(r.t.Context(), 1), "output stage", "motor type")
		r.fails(r.PowerOn(r.t.Context(), 2), "not in use", "AXIS")
	})
}

func TestWriteRefusesAnOutdatedReview(t *testing.T) {
	onRig(t, "ps35", []string{"AMPSHNT1=1"}, func(r *rig) {
		r.fails(r.Write(r.t.Context(), 1, device.Values{"AMPSHNT": 0}, device.Values{"DRICUR": 50}, nil), "since the review")
		r.holds(1, device.Values{"DRICUR": 40})
	})
}

func TestWriteEndsAtTheFirstValueThatDoesNotArrive(t *testing.T) {
	inEveryDialect(t, nil, func(r *rig, _, _ device.Raw) {
		r.losing(func(line string) bool { return line == "PVEL1=7" })
		r.fails(r.write(1, device.Values{"PVEL": 7, "ACC": 8}), "PVEL was written as 7 but reads back as 335544")
		r.holds(1, device.Values{"ACC": 1718})
	})
}

func TestARoundedSampleTimeHasArrived(t *testing.T) {
	onRig(t, "ps35", nil, func(r *rig) {
		r.must(r.write(3, device.Values{"FST": 500}))
		r.holds(3, device.Values{"FST": 512})
	})
}
