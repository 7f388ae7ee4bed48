package paths

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"

	"stagewright/device"
	"stagewright/device/ps3x"
	"stagewright/device/sim"
	"stagewright/paramset"
)

func onSimulator(t *testing.T, setup []string, test func(*testing.T, paramset.Bench)) {
	synctest.Test(t, func(t *testing.T) {
		simulator, err := sim.New("ps30", sim.Options{Setup: append(setup, "INIT1", "INIT2", "INIT3")})
		if err != nil {
			t.Fatal(err)
		}
		controller, err := ps3x.Open(t.Context(), simulator.Connect(), ps3x.Options{})
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = controller.Close() }()
		test(t, paramset.Bench{Controller: controller, Folder: t.TempDir()})
	})
}

// Axis 3 is a servo. The warnings of an upload come from the controller's own check.
func TestClosedPathsPassTheControllersCheckAndEndOnTheirStart(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 5))
	for n := range 3 {
		_, path := randomClosedPath(random)
		var setup []string
		for i := range path.Columns {
			path.Columns[i].Unit = "counts"
			setup = append(setup, fmt.Sprintf("IVEL%d=%d", i+1, 100_000+random.IntN(400_000)), fmt.Sprintf("IACC%d=%d", i+1, 100+random.IntN(1500)))
		}
		for i := range path.Rows {
			row := &path.Rows[i]
			row.At, row.Speed = vector{}.plus(row.At, 300), 0
		}
		onSimulator(t, setup, func(t *testing.T, bench paramset.Bench) {
			ctx := t.Context()
			rig, err := ReadRig(ctx, bench)
			if err != nil {
				t.Fatal(err)
			}
			plan, err := path.Plan(rig, Options{FromHere: true})
			if err != nil || plan.Err() != nil {
				t.Fatalf("path %d: %v, %+v", n, err, plan)
			}
			if result, err := Upload(ctx, bench, nil, plan.Table, nil); err != nil || len(result.Warnings) > 0 {
				t.Errorf("path %d: %v, %v", n, err, result.Warnings)
			}
			if err := bench.Controller.(device.PathRunner).RunPath(ctx, plan.Table, plan.Start, nil); err != nil {
				t.Errorf("path %d: %v", n, err)
			}
			for axis := device.Axis(1); axis <= 2; axis++ {
				if position, err := bench.Controller.Read(ctx, axis, "CNT"); err != nil || position != 0 {
					t.Errorf("path %d: %v ends at %d, %v", n, axis, position, err)
				}
			}
		})
	}
}

func TestNothingIsOverwrittenUnlessItWasKept(t *testing.T) {
	onSimulator(t, []string{"POSTAB0=5,0,0,0,0,0,0,0,20,0,0,1"}, func(t *testing.T, bench paramset.Bench) {
		runner := bench.Controller.(device.PathRunner)
		old, _ := runner.ReadPath(t.Context(), nil)
		if err := os.WriteFile(filepath.Join(bench.Folder, "paths"), nil, 0o600); err != nil { // in the folder's way
			t.Fatal(err)
		}
		_, err := Upload(t.Context(), bench, old, []device.Segment{{Travel: map[device.Axis]device.Counts{2: 9}, Ticks: 30}}, nil)
		if now, _ := runner.ReadPath(t.Context(), nil); err == nil || !strings.Contains(err.Error(), "could not be kept") || len(old) != 1 || !SameTable(now, old) {
			t.Errorf("got %v, and the table went from %v to %v", err, old, now)
		}
	})
}
