package pwx_test

import (
	"errors"
	"math"
	"testing"
	"testing/synctest"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/pwx"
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
		{"kind", "linear"}, {"motor", "stepper"}, {"pitch", "1"}, {"gear", "1"}, {"full_steps", "200"},
		{"rated_current", "1.8"}, {"switches", "2"}, {"travel", "20"}, {"speed", "5"},
	} {
		entry = must(entry.With(figure[0], figure[1], catalog.User))
	}
	for _, faults := range [][]sim.Fault{nil, {sim.SwappedSwitches}, {sim.UnpluggedSwitches}} {
		synctest.Test(t, func(t *testing.T) {
			ctx, simulator := t.Context(), must(sim.New("pwx", sim.Options{}))
			controller := must(pwx.Open(ctx, simulator.Connect(), drive.Options{}))
			defer func() { _ = controller.Close() }()
			bench := paramset.Bench{Controller: controller, Folder: t.TempDir()}
			before := must(bench.Snapshot(ctx, []device.Axis{0}, nil))
			proposal := wizard.Propose(pwx.Model(), 0, entry, before.Sections[0].Values)
			must(bench.Apply(ctx, proposal.Plan(before), false, nil))
			if err := errors.Join(wizard.Mount(simulator, 0, entry), simulator.Plant(0, faults...)); err != nil {
				t.Fatal(err)
			}
			check := wizard.Check{Controller: controller, Proposal: proposal}
			err := check.Run(ctx)
			if faults != nil {
				if probe := simulator.Probe(0); !errors.As(err, new(*wizard.Fault)) || probe.Crashed || probe.Powered {
					t.Errorf("%v: got %v and %+v", faults, err, probe)
				}
				return
			}
			if place := simulator.Probe(0).Place; err != nil || math.Abs(place-0.1) > 0.002 {
				t.Fatalf("got %v at %g mm", err, place)
			}
			if measured := must(check.Measure(ctx)); measured.Travel != 20 {
				t.Errorf("the travel is %g", measured.Travel)
			}
		})
	}
}
