package mx4q_test

import (
	"errors"
	"math"
	"math/big"
	"testing"
	"testing/synctest"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/mx4q"
	"stagewright/device/sim"
	"stagewright/paramset"
	"stagewright/wizard"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestWizardSetsUpASlideAndFindsItsFaults(t *testing.T) {
	entry := catalog.Entry{Name: "Slide"}
	for _, figure := range [][2]string{
		{"kind", "linear"}, {"motor", "dc"}, {"pitch", "1"}, {"gear", "1"}, {"encoder_lines", "500"},
		{"rated_current", "1.8"}, {"switches", "2"}, {"travel", "50"}, {"speed", "5"},
	} {
		entry = must(entry.With(figure[0], figure[1], catalog.User))
	}
	for planted, want := range map[sim.Fault]wizard.Fault{
		"":                    {},
		sim.ReversedEncoder:   {Kind: wizard.ReversedEncoder},
		sim.DeadEncoder:       {Kind: wizard.DeadEncoder},
		sim.NoRelease:         {Kind: wizard.NoRelease},
		sim.UnpluggedSwitches: {Kind: wizard.UnclearSwitches},
		sim.InvertedSwitches:  {Kind: wizard.UnclearSwitches},
		sim.SwappedSwitches:   {}, // the reference run turns back before it meets one
	} {
		synctest.Test(t, func(t *testing.T) {
			ctx, simulator := t.Context(), must(sim.New("mx4q", sim.Options{}))
			controller := must(mx4q.Open(ctx, simulator.Connect(), drive.Options{}))
			defer func() { _ = controller.Close() }()
			bench := paramset.Bench{Controller: controller, Folder: t.TempDir()}
			before := must(bench.Snapshot(ctx, []device.Axis{0}, nil))
			proposal := wizard.Propose(mx4q.Model(), 0, entry, before.Sections[0].Values)
			must(bench.Apply(ctx, proposal.Plan(before), false, nil))
			err := wizard.Mount(simulator, 0, entry)
			if planted != "" {
				err = errors.Join(err, simulator.Plant(0, planted))
			}
			if err != nil {
				t.Fatal(err)
			}
			err = wizard.Check{Controller: controller, Proposal: proposal}.Run(ctx)
			probe := simulator.Probe(0)
			if found, is := errors.AsType[*wizard.Fault](err); want.Kind != "" && (!is || found.Kind != want.Kind || probe.Crashed || probe.Powered) ||
				want.Kind == "" && (err != nil || math.Abs(probe.Place-2.5) > 0.005) {
				t.Errorf("%q: got %v and %+v", planted, err, probe)
			}
			// 10000 counts/s and 50000 counts/s², by chapter 6.
			for name, want := range (device.Values{"V": 2621, "A": 13, "Y": 0x40, "XDD": 8, "SWLIEN": 1, "L": 0, "U": 100_001, "DII": 2}) {
				if got := must(controller.Read(ctx, 0, name)); got != want {
					t.Errorf("%q: %s is %d, want %d", planted, name, got, want)
				}
			}
		})
	}
}

func TestADemandLeadsBackToItsValues(t *testing.T) {
	fitter := mx4q.Model().(device.Fitter)
	for _, v := range []device.Values{
		{"A": 0x24, "V": 0x5F93, "SWLIEN": 1, "L": 0, "U": 5001},
		{"A": 0x48E, "V": 0xFB70, "SWLIEN": 1, "L": -5000, "U": 1},
		{"A": 1, "V": 1, "SWLIEN": 0},
	} {
		fitted := fitter.Fit(0, fitter.Demand(v, big.NewRat(4000, 3)), nil).Values
		for _, f := range fitted {
			if f.Value != v[f.Name] || len(fitted) != len(v) {
				t.Errorf("%v became %+v", v, fitted)
			}
		}
	}
	if found := fitter.Fit(0, device.Demand{Motor: device.Stepper}, nil).Findings[device.MotorTopic]; len(found) != 1 || found[0].Severity != device.Refusal {
		t.Errorf("a stepper gets %v", found)
	}
}
