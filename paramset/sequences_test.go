package paramset

import (
	"context"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"stagewright/device"
	"stagewright/device/connect"
)

const sequencesSample = "testdata/format-2-sequences.toml"

func TestStoredSequencesOpenAndAreWrittenBackAlike(t *testing.T) {
	text, _ := os.ReadFile(sequencesSample)
	set, err := ReadFile(sequencesSample, nil)
	if err != nil {
		t.Fatal(err)
	}
	edited, _, err := set.Edit(map[device.Axis][]Edit{0: {{Name: "V", Text: "1000"}}})
	if err != nil || !maps.Equal(set.Sections[0].Sequences, device.Sequences{1: "", 2: "LD3 MPI A5 V2 D25600 G"}) || string(encodeTOML(edited)) != string(text) {
		t.Errorf("got %+v (%v)", set.Sections[0], err)
	}
	if _, err := Parse("format = 2\nmodel = \"ps35\"\n[axis.1.sequences]\n0 = \"G\"\n", nil); err == nil || !strings.Contains(err.Error(), "line 4: the PS 35 stores no") {
		t.Errorf("got %v", err)
	}
}

// watchedStore notes the order of the writes, and can fail on a sequence.
type watchedStore struct {
	device.Controller
	device.SequenceStore
	order   []string
	failsOn int
}

func (w *watchedStore) WriteSequence(ctx context.Context, axis device.Axis, number int, old, text string) error {
	if w.order = append(w.order, SequenceName(number)); number == w.failsOn {
		return device.ErrLine
	}
	return w.SequenceStore.WriteSequence(ctx, axis, number, old, text)
}

func (w *watchedStore) Write(ctx context.Context, axis device.Axis, from, changes device.Values, arrived func(string, device.Raw)) error {
	w.order = append(w.order, slices.Sorted(maps.Keys(changes))...)
	return w.Controller.Write(ctx, axis, from, changes, arrived)
}

func TestPowerUpIsChosenOnlyAfterItsSequenceHasArrived(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		connection, err := connect.Open(t.Context(), connect.Options{Port: "sim:pwx", Home: t.TempDir()})
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = connection.Close() }()
		store := &watchedStore{Controller: connection.Controller, SequenceStore: connection.Controller.(device.SequenceStore), failsOn: 2}
		bench := Bench{Controller: store, Folder: connection.Folder}
		set, _ := ReadFile(sequencesSample, nil)
		apply := func() error {
			plan, err := bench.PlanImport(t.Context(), set, nil)
			if err == nil {
				_, err = bench.Apply(t.Context(), plan, false, nil)
			}
			return err
		}
		if err := apply(); err == nil || !strings.Contains(err.Error(), "Written to axis 0: sequence 1.\nNot written to axis 0, or not confirmed: sequence 2, XP.") {
			t.Errorf("got %v", err)
		}
		store.failsOn = -1
		if err := apply(); err != nil || strings.Join(store.order, ", ") != "sequence 1, sequence 2, sequence 2, XP" {
			t.Errorf("the order was %q (%v)", store.order, err)
		}
	})
}
