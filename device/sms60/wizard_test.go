package sms60_test

import (
	"errors"
	"math"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/sim"
	"stagewright/device/sms60"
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
	for planted, name := range map[sim.Fault]string{
		"": "", sim.SwappedSwitches: "swapped", sim.UnpluggedSwitches: "unplugged", sim.InvertedSwitches: "inverted", sim.NoRelease: "release",
	} {
		synctest.Test(t, func(t *testing.T) {
			ctx, simulator := t.Context(), must(sim.New("sms60", sim.Options{CommandTime: 70 * time.Millisecond, LoseUnpaced: true}))
			controller := must(sms60.Open(ctx, simulator.Connect(), drive.Options{}))
			defer func() { _ = controller.Close() }()
			bench := paramset.Bench{Controller: controller, Folder: t.TempDir()}
			before := must(bench.Snapshot(ctx, []device.Axis{2}, nil))
			proposal := wizard.Propose(sms60.Model(), 2, entry, before.Sections[2].Values)
			must(bench.Apply(ctx, proposal.Plan(before), false, nil))
			if err := wizard.Mount(simulator, 2, entry); err != nil {
				t.Fatal(err)
			}
			if planted != "" {
				if err := simulator.Plant(2, planted); err != nil {
					t.Fatal(err)
				}
			}
			err := wizard.Check{Controller: controller, Proposal: proposal}.Run(ctx)
			probe := simulator.Probe(2)
			if speed := must(controller.Read(ctx, 2, "VEL")); speed != proposal.After.Values["VEL"] {
				t.Errorf("%s: VEL is left at %d", planted, speed)
			}
			if planted == "" {
				if err != nil || math.Abs(probe.Place-0.02) > 0.002 || !must(controller.Status(ctx, 2))[0].Referenced {
					t.Errorf("got %v and %+v", err, probe)
				}
			} else if found, is := errors.AsType[*wizard.Fault](err); !is || !strings.Contains(found.Name, name) || probe.Crashed || probe.Powered {
				t.Errorf("%s: got %v and %+v", planted, err, probe)
			}
		})
	}
}
