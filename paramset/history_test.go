package paramset

import (
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"stagewright/device"
	"stagewright/internal/fault"
)

func (b Bench) set(t *testing.T, axis device.Axis, text string) error {
	t.Helper()
	_, err := b.Apply(t.Context(), must(b.PlanEdits(t.Context(), map[device.Axis][]Edit{axis: edits(text)}, nil)), false, nil)
	return err
}

func (b Bench) undo(t *testing.T, axes ...device.Axis) error {
	t.Helper()
	_, err := b.Apply(t.Context(), must(b.PlanUndo(t.Context(), nil, axes...)), false, nil)
	return err
}

func (b Bench) values(t *testing.T, axis device.Axis) device.Values {
	t.Helper()
	return must(b.Snapshot(t.Context(), []device.Axis{axis}, nil)).Sections[axis].Values
}

func done(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestUndoReturnsToBeforeTheLastWriteByAnyRoad(t *testing.T) {
	for cause, write := range map[string]func(*testing.T, Bench) error{
		"edit": func(t *testing.T, b Bench) error { return b.set(t, 1, "PVEL=7 DRICUR=1.5A") },
		"import": func(t *testing.T, b Bench) error {
			_, err := b.Apply(t.Context(), must(b.PlanImportInto(t.Context(), must(ReadFile(slideFile, model("ps90"))), 1, nil)), false, nil)
			return err
		},
		"load": func(t *testing.T, b Bench) error { _, _, err := b.Load(t.Context(), b.Everything(), nil); return err },
		"send": func(t *testing.T, b Bench) error { _, _, err := b.Send(t.Context(), "pvel1=7", nil); return err },
	} {
		onBench(t, "ps35", []string{"SAVEAXPA1", "PVEL1=4242"}, func(t *testing.T, b Bench, _ *wire) {
			before := b.values(t, 1)
			done(t, write(t, b))
			backups := must(b.Backups())
			if maps.Equal(before, b.values(t, 1)) || len(backups) != 1 || backups[0].Cause != cause || backups[0].CutOff {
				t.Fatalf("%s left the history %+v", cause, backups)
			}
			if !slices.ContainsFunc(backups[0].Changes(), func(c Changed) bool { return c.Where == "axis 1" && c.Name == "PVEL" }) {
				t.Errorf("%s: PVEL is not among %v", cause, backups[0].Changes())
			}
			done(t, b.undo(t))
			if after := b.values(t, 1); !maps.Equal(before, after) || must(b.Stage(1)) != nil {
				t.Errorf("%s was undone to %v, with the stage %v", cause, after, must(b.Stage(1)))
			}
		})
	}
}

func TestAQueryIsNotBackedUp(t *testing.T) {
	onBench(t, "ps35", nil, func(t *testing.T, b Bench, _ *wire) {
		for _, line := range []string{"?PVEL1", "STOP1"} {
			if _, backup, err := b.Send(t.Context(), line, nil); err != nil || backup != "" {
				t.Errorf("%s: got %q, %v", line, backup, err)
			}
		}
		if _, err := b.PlanUndo(t.Context(), nil); !fault.IsInput(err) {
			t.Errorf("undo with no history: got %v", err)
		}
	})
}

func TestACutOffWriteAndACutOffUndoAreBothUndone(t *testing.T) {
	onBench(t, "ps35", nil, func(t *testing.T, b Bench, w *wire) {
		before := b.values(t, 1)
		w.swap = map[string]string{"DACC1=9": "\r"}
		if err := b.set(t, 1, "PVEL=7 ACC=8 DACC=9"); err == nil || !must(b.Backups())[0].CutOff {
			t.Fatalf("got %v", err)
		}
		w.swap = map[string]string{"ACC1=1718": "\r"}
		if err := b.undo(t); err == nil {
			t.Fatal("the first undo got through")
		}
		w.swap = nil
		done(t, b.undo(t))
		if after := b.values(t, 1); !maps.Equal(before, after) {
			t.Errorf("got %v", after)
		}
	})
}

func TestASecondUndoTakesTheFirstBack(t *testing.T) {
	onBench(t, "ps35", nil, func(t *testing.T, b Bench, _ *wire) {
		done(t, b.set(t, 1, "PVEL=7"))
		done(t, b.set(t, 2, "PVEL=8"))
		done(t, b.undo(t, 1))
		expectValues(t, b.values(t, 1), device.Values{"PVEL": 335544})
		expectValues(t, b.values(t, 2), device.Values{"PVEL": 8})
		done(t, b.undo(t))
		expectValues(t, b.values(t, 1), device.Values{"PVEL": 7})
	})
}

func TestARestoreLeavesTheLineAloneUnlessAsked(t *testing.T) {
	onBench(t, "ps35", nil, func(t *testing.T, b Bench, _ *wire) {
		done(t, b.set(t, device.Global, "TERM=0 JZONE=9"))
		backup := must(b.Backups())[0]
		plan := must(b.PlanRestore(t.Context(), backup, nil))
		must(b.Apply(t.Context(), plan, false, nil))
		expectValues(t, b.values(t, device.Global), device.Values{"TERM": 0, "JZONE": 25})
		if plan = must(b.PlanRestore(t.Context(), backup, nil)); !plan.LeavesLine() || !plan.Empty() {
			t.Fatalf("got %+v", plan)
		}
		must(b.Apply(t.Context(), plan.WithLine(), false, nil))
		expectValues(t, b.values(t, device.Global), device.Values{"TERM": 2})
	})
}

func TestARestoreRefusesTooMuchCurrent(t *testing.T) {
	onBench(t, "ps35", []string{"AMPSHNT1=1", "DRICUR1=70"}, func(t *testing.T, b Bench, _ *wire) {
		done(t, b.set(t, 1, "DRICUR=50"))
		if err := b.undo(t); !fault.IsInput(err) || !strings.Contains(err.Error(), "1.8 A") {
			t.Errorf("got %v", err)
		}
		expectValues(t, b.values(t, 1), device.Values{"DRICUR": 50})
	})
}

func TestPruningSparesTheRecentTheNamedAndTheFirst(t *testing.T) {
	onBench(t, "ps35", nil, func(t *testing.T, b Bench, _ *wire) {
		set := must(b.Snapshot(t.Context(), []device.Axis{device.Global}, nil))
		var stored []Backup
		for range 205 {
			stored = append(stored, must(b.backUp(set, Backup{Cause: "edit"})))
		}
		must(stored[2].Rename("worked in May"))
		if kept := len(must(b.Backups())); kept != 205 {
			t.Fatalf("%d recent backups are left of 205", kept)
		}
		time.Sleep(91 * 24 * time.Hour)
		must(b.backUp(set, Backup{Cause: "edit"}))
		for i, backup := range stored { // the newest 200 begin at the seventh
			if _, err := b.FindBackup(backup.ID); (err == nil) != (i == 0 || i == 2 || i >= 6) {
				t.Errorf("backup %d: %v", i, err)
			}
		}
		if found := must(b.FindBackup("Worked in May")); found.ID != stored[2].ID {
			t.Errorf("the name finds %+v", found)
		}
	})
}

func TestAChangeFromOutsideIsNoticedOnceAndCanBeRestored(t *testing.T) {
	onBench(t, "ps35", nil, func(t *testing.T, b Bench, _ *wire) {
		look := func() *Backup { return must(b.Notice(must(b.Snapshot(t.Context(), b.Everything(), nil)))) }
		first := look()
		done(t, b.set(t, 1, "PVEL=7"))
		if ours := look(); first != nil || ours != nil {
			t.Fatalf("noticed %v and %v", first, ours)
		}
		must(b.Controller.Send(t.Context(), "DRICUR2=50"))
		outside := look()
		if outside == nil || outside.Summary() != "axis 2: DRICUR from 0.48 A to 0.6 A" || look() != nil {
			t.Fatalf("noticed %+v", outside)
		}
		if last := must(lastWrite(must(b.Backups()), nil)); last.Cause != "edit" {
			t.Errorf("undo would go back to %+v", last)
		}
		must(b.Apply(t.Context(), must(b.PlanRestore(t.Context(), *outside, nil)), false, nil))
		expectValues(t, b.values(t, 2), device.Values{"DRICUR": 40})
	})
}

// testdata/history-1 is a stored sample of a unit's folder. Every later version must open it whole.
func TestAStoredHistoryOpensWhole(t *testing.T) {
	onBench(t, "ps35", nil, func(t *testing.T, b Bench, _ *wire) {
		done(t, os.CopyFS(b.Folder, os.DirFS(filepath.Join("testdata", "history-1"))))
		backups := must(b.Backups())
		if len(backups) != 2 || backups[1].Name != "as delivered" || backups[0].Cause != "undo" || backups[0].undoes != backups[1].ID {
			t.Fatalf("got %+v", backups)
		}
		expectWords(t, backups[1].Summary(), "controller: JZONE from 25 to 9")
		must(b.Apply(t.Context(), must(b.PlanRestore(t.Context(), backups[0], nil)), false, nil))
		expectValues(t, b.values(t, device.Global), device.Values{"JZONE": 9})
	})
}

// testdata/stages holds the remembered stages of a unit's folder, in formats 1 and 2. Every later version must open them.
func TestStoredStagesOpenWhole(t *testing.T) {
	b := Bench{Folder: filepath.Join("testdata", "stages")}
	for axis, want := range map[device.Axis]string{
		1: "MMS 19 (linear, 0.5 mm a turn, gear 7817/103, 24 steps a motor turn)",
		2: "DMT200N-D90-HiSM (rotary, 360° a turn, gear 180, 200 steps a motor turn, travel 360°, at most 30°/s)",
	} {
		if got := stageText(must(b.Stage(axis))); got != want {
			t.Errorf("%v has %s", axis, got)
		}
	}
}

func TestNoImportOrUndoExceedsTheLargerCurrent(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	draw := func() device.Values {
		inRange := random.IntN(2)
		most := []int{99, 54}[inRange]
		return device.Values{"AMPSHNT": device.Raw(inRange), "DRICUR": device.Raw(random.IntN(most + 1)), "HOLCUR": device.Raw(random.IntN(most + 1))}
	}
	amperes := func(v device.Values) float64 {
		return float64(max(v["DRICUR"], v["HOLCUR"])) / 100 * []float64{1.2, 3.3}[v["AMPSHNT"]]
	}
	pairs := [][2]device.Values{{{"AMPSHNT": 1, "DRICUR": 40, "HOLCUR": 40}, {"AMPSHNT": 0, "DRICUR": 95, "HOLCUR": 95}}} // 1.32 A and 1.14 A
	for range 30 {
		pairs = append(pairs, [2]device.Values{draw(), draw()})
	}
	for _, pair := range pairs {
		setup := []string{"MAXOUT1=99"}
		for _, name := range slices.Sorted(maps.Keys(pair[0])) {
			setup = append(setup, name+"1="+model("ps35").Table().Find(name).FormatRaw(pair[0][name]))
		}
		onBench(t, "ps35", append(setup, "INIT1"), func(t *testing.T, b Bench, w *wire) {
			file := &Set{Model: model("ps35"), Sections: map[device.Axis]Section{1: {Values: pair[1]}}}
			must(b.Apply(t.Context(), must(b.PlanImport(t.Context(), file, nil)), false, nil))
			expectValues(t, b.values(t, 1), pair[1])
			done(t, b.undo(t))
			expectValues(t, b.values(t, 1), pair[0])
			if probe := w.simulator.Probe(1); !probe.Powered || probe.PeakAmperes > max(amperes(pair[0]), amperes(pair[1]))+1e-9 {
				t.Errorf("%v and back: %+v after %v", pair, probe, w.commands)
			}
		})
	}
}
