package main

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"

	"stagewright/device/sim"
)

func TestSetUpCheckMeasureAndSave(t *testing.T) {
	for _, model := range []string{"ps35", "ps30"} {
		synctest.Test(t, func(t *testing.T) {
			s := shell{t, "sim:" + model, t.TempDir()}
			s.run("setup --axis 1 --stage ltm80f300hsm --dry-run --check")
			if status := s.status("off"); status.Unit != "counts" || status.Counts != 0 {
				t.Errorf("after a dry run: %+v", status)
			}
			review, _ := s.run("setup --axis 1 --stage ltm80f300hsm")
			s.expect(review, "One lab uses 1.08 A", "Afterwards: open-loop stepper, 1.08 A, 2.5 mm/s")
			if status := s.status("off"); status.Unit != "mm" || status.Counts != 0 || status.Code != "I" {
				t.Errorf("without --check: %+v", status)
			}

			out, _ := s.run("setup --axis 1 --stage ltm80f300hsm --check --measure --save --json")
			var result setupResult
			if err := json.Unmarshal([]byte(out), &result); err != nil || !result.Saved || len(result.Checks) != 5 || *result.ReferenceMode != 4 {
				t.Errorf("%v: %s", err, out)
			}
			// The simulated switches trip 50.25 mm apart, and let go 0.02 mm further in.
			s.run("load")
			out, _ = s.run("get --axis 1 SLMAX LMK")
			s.expect(out, "50.2", "LMK=11")
			if status := s.status("move --to 12.5mm"); status.Counts != 125_000 {
				t.Errorf("after the move: %+v", status)
			}
		})
	}
}

func TestAFaultIsNamedAndNothingSaved(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := shell{t, "sim:ps35", t.TempDir()}
		simulator, _ := sim.New("ps35", sim.Options{})
		if err := simulator.Plant(3, sim.ReversedEncoder); err != nil {
			t.Fatal(err)
		}
		state, _ := simulator.State()
		_ = os.Mkdir(filepath.Join(s.home, "simulators"), 0o700)
		if err := os.WriteFile(filepath.Join(s.home, "simulators", "ps35.json"), state, 0o600); err != nil {
			t.Fatal(err)
		}
		var out, log bytes.Buffer
		args := strings.Fields("--port sim:ps35 --axis 3 setup --stage auto --check --save --yes --json")
		if code := (&app{out: &out, log: &log, home: s.home}).run(t.Context(), args); code != exitFailed {
			t.Errorf("exit %d", code)
		}
		s.expect(out.String(), `"fault": "reversed-encoder"`, "channels A and B")
		loaded, _ := s.run("load --axis 3")
		s.expect(loaded, "WMSFAKN") // the FRAM still has the old value
	})
}
