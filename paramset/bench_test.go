package paramset

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"stagewright/device"
	"stagewright/device/ps3x"
	"stagewright/device/sim"
	"stagewright/internal/fault"
)

// wire records the commands that aren't queries, and can swap a line for another.
type wire struct {
	io.ReadWriteCloser
	commands []string
	swap     map[string]string

	simulator *sim.Controller
}

func (w *wire) Write(data []byte) (int, error) {
	line := strings.TrimSpace(string(data))
	if line[0] != '?' {
		w.commands = append(w.commands, line)
	}
	if other, swapped := w.swap[line]; swapped {
		data = []byte(other)
	}
	return w.ReadWriteCloser.Write(data)
}

func onBench(t *testing.T, id string, setup []string, test func(*testing.T, Bench, *wire)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		simulator := must(sim.New(id, sim.Options{Setup: setup}))
		w := &wire{ReadWriteCloser: simulator.Connect(), simulator: simulator}
		controller := must(ps3x.Open(t.Context(), w, ps3x.Options{}))
		defer func() { _ = controller.Close() }()
		test(t, Bench{Controller: controller, Folder: t.TempDir()}, w)
	})
}

func findingsText(plan *Plan) (text string) {
	for _, part := range plan.Parts {
		for _, finding := range part.Findings {
			text += finding.Text + "\n"
		}
	}
	return text
}

func expectValues(t *testing.T, got, want device.Values) {
	t.Helper()
	for name, value := range want {
		if got[name] != value {
			t.Errorf("%s is %d, want %d", name, got[name], value)
		}
	}
}

func expectWords(t *testing.T, text string, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			t.Errorf("%q is missing from:\n%s", word, text)
		}
	}
}

func TestAPS90FileIsTranslatedNotCopied(t *testing.T) {
	onBench(t, "ps35", []string{"WMSFAKN1=123", "FKP1=77"}, func(t *testing.T, b Bench, w *wire) {
		plan := must(b.PlanImportInto(t.Context(), must(ReadFile(slideFile, model("ps90"))), 1, nil))
		// 1.44 A is 43.6 % of 3.3 A, and 0.48 A is 14.5 %.
		expectValues(t, plan.Parts[0].After.Values, device.Values{
			"AMPSHNT": 1, "DRICUR": 43, "HOLCUR": 14, "PVEL": 167772, "SMK": 0b1001, "RMK": 0b0001, "HBCH": 0, "WMSFAKN": 123, "FKP": 77,
		})
		expectWords(t, findingsText(plan), "doesn't have these keys of the file: BLDCCT, MPUNIPID.", "SMK=1111 becomes 1001")
		expectFates(t, plan.Parts[0].Carried, map[string]device.Fate{"HBCH": device.Dropped, "WMSVEL": device.Dropped})
		if len(w.commands) > 0 {
			t.Errorf("planning sent %v", w.commands)
		}
	})
}

// The samples belong to others, so they lie beside the checkout, if at all.
func TestRealOWISoftFiles(t *testing.T) {
	for _, c := range []struct {
		name    string
		source  device.Model
		axis    device.Axis
		summary string
		want    device.Values
	}{
		{"ps90-limes124n.owd", model("ps90"), 1, "open-loop stepper, 1.188 A, 3 mm/s, 60 mm/s²", device.Values{"AMPSHNT": 0, "HOLCUR": 50}},
		{"ps10-ltm80f.ini", nil, 1, "open-loop stepper, 1.08 A, 2.5 mm/s", device.Values{"PVEL": 419430, "ACC": 2147, "RVELS": 41943}},
		{"ps10-drtm65.txt", nil, 3, "DC servo motor, 180°/s", device.Values{"SMK": 0}},
	} {
		path := filepath.Join("../../shared/owisoft", c.name)
		if _, err := os.Stat(path); err != nil {
			t.Skip("no samples")
		}
		onBench(t, "ps35", nil, func(t *testing.T, b Bench, _ *wire) {
			must(b.Apply(t.Context(), must(b.PlanImportInto(t.Context(), must(ReadFile(path, c.source)), c.axis, nil)), false, nil))
			view := must(b.Snapshot(t.Context(), []device.Axis{c.axis}, nil)).View(c.axis)
			expectWords(t, view.Summary(), c.summary)
			expectValues(t, view.Values, c.want)
		})
	}
}

func TestAnExportChangesNothingAndAnImportWritesOnlyWhatDiffers(t *testing.T) {
	onBench(t, "ps30", nil, func(t *testing.T, b Bench, w *wire) {
		set := must(b.Snapshot(t.Context(), b.Everything(), nil))
		set.Sections[2].Values["ACC"], set.Sections[device.Global].Values["JZONE"], set.Sections[device.Global].Values["TERM"] = 99, 9, 0
		plan := must(b.PlanImport(t.Context(), set, nil))
		outcome := must(b.Apply(t.Context(), plan, true, nil))
		if want := []string{"ACC2=99", "JZONE=9", "SAVEAXPA1", "SAVEAXPA2", "SAVEAXPA3", "SAVEGLOB"}; !slices.Equal(w.commands, want) {
			t.Errorf("sent %v, want %v", w.commands, want)
		}
		expectWords(t, findingsText(plan), "line's settings stay as they are")
		expectValues(t, must(ReadFile(outcome.Backup, nil)).Sections[2].Values, device.Values{"ACC": 1718})
		if backups := must(b.Backups()); len(backups) != 1 || backups[0].Path != outcome.Backup || backups[0].Cause != "import" {
			t.Errorf("got the backups %v", backups)
		}
	})
}

func TestNothingIsSavedUnlessAllArrived(t *testing.T) {
	onBench(t, "ps35", nil, func(t *testing.T, b Bench, w *wire) {
		w.swap = map[string]string{"ACC1=8": "ACC1=9\r"}
		plan := must(b.PlanEdits(t.Context(), map[device.Axis][]Edit{1: edits("PVEL=7 ACC=8 DACC=9")}, nil))
		outcome, err := b.Apply(t.Context(), plan, true, nil)
		if err == nil || fault.IsInput(err) || outcome.Saved || slices.Contains(w.commands, "SAVEAXPA1") {
			t.Fatalf("got %v after %v", err, w.commands)
		}
		expectWords(t, err.Error(), "Written to axis 1: PVEL.", "not confirmed: ACC, DACC.", outcome.Backup)
	})
}

func TestNothingIsWrittenWithoutABackup(t *testing.T) {
	onBench(t, "ps35", nil, func(t *testing.T, b Bench, w *wire) {
		if err := os.WriteFile(b.backupFolder(), nil, 0o600); err != nil { // a file where the folder belongs
			t.Fatal(err)
		}
		_, notWritten := b.Apply(t.Context(), must(b.PlanEdits(t.Context(), map[device.Axis][]Edit{1: edits("PVEL=7")}, nil)), false, nil)
		_, _, notLoaded := b.Load(t.Context(), b.Everything(), nil)
		if notWritten == nil || notLoaded == nil || len(w.commands) > 0 {
			t.Errorf("got %v and %v after %v", notWritten, notLoaded, w.commands)
		}
	})
}

func TestARefusedImportWritesNothing(t *testing.T) {
	for _, c := range []struct {
		old, replacement string
		axis             device.Axis
		want             string
	}{
		{"DRICUR=60", "DRICUR=80", 1, "line 19: DRICUR=80 is 1.92 A on a PS 90"},
		{"PVEL=167772", "PVEL=0", 1, "line 14: PVEL=0 is out of range"},
		{"RMK=0010", "RMK=0000", 1, "line 7: RMK=0000 must name exactly one switch"},
		{"", "", 3, "jumpers"},
	} {
		onBench(t, "ps35", nil, func(t *testing.T, b Bench, w *wire) {
			set := must(Parse(strings.Replace(textOf(slideFile), c.old, c.replacement, 1), model("ps90")))
			_, err := b.Apply(t.Context(), must(b.PlanImportInto(t.Context(), set, c.axis, nil)), true, nil)
			if !fault.IsInput(err) || len(w.commands) > 0 || must(b.Stage(c.axis)) != nil {
				t.Fatalf("got %v after %v", err, w.commands)
			}
			expectWords(t, err.Error(), c.want)
		})
	}
}

func TestTheReviewShowsWhatAChangeImplies(t *testing.T) {
	onBench(t, "ps35", nil, func(t *testing.T, b Bench, _ *wire) {
		plan := must(b.PlanEdits(t.Context(), map[device.Axis][]Edit{1: edits("AMPSHNT=1")}, nil))
		if c := plan.Parts[0].Changes[1]; plan.Writes() != 1 || !c.Implied || c.Old.Text != "0.48 A" || c.New.Text != "1.32 A" {
			t.Errorf("got %+v", c)
		}
		expectWords(t, findingsText(plan), "rises from 0.48 A to 1.32 A")
	})
}

func TestAParameterThatTheFirmwareLacksIsNamed(t *testing.T) {
	onBench(t, "ps35", nil, func(t *testing.T, b Bench, w *wire) {
		w.swap = map[string]string{"?JOYACC1": "?UNKNOWN\r"}
		if missing := must(b.Snapshot(t.Context(), []device.Axis{1}, nil)).Missing(); !slices.Equal(missing, []string{"JOYACC"}) {
			t.Errorf("got %v", missing)
		}
	})
}
