package connect

import (
	"fmt"
	"path/filepath"
	"strconv"
	"testing"

	"stagewright/device"
	"stagewright/internal/childtest"
)

const changesOfACopy = 40

// twoCopies has two processes make their changes at once, each to its own axis, and returns the file.
func twoCopies(t *testing.T, change func(path string, axis device.Axis, name string) error) (path string, isParent bool) {
	arguments := childtest.Arguments()
	if arguments == nil {
		path = filepath.Join(t.TempDir(), "unit", "file.toml")
		childtest.Together(t, path, "1", "2")
		return path, true
	}
	childtest.Pause()
	for i := range changesOfACopy {
		if err := change(arguments[1], device.Axis(must(strconv.Atoi(arguments[0]))), fmt.Sprint("P", i)); err != nil {
			t.Fatal(err)
		}
	}
	return "", false
}

func TestTwoCopiesLoseNoLoan(t *testing.T) {
	path, isParent := twoCopies(t, func(path string, axis device.Axis, name string) error {
		l, repaid := &ledger{path: path}, []device.Loan{{Axis: axis, Name: "repaid"}}
		if err := l.Note(append(repaid, device.Loan{Axis: axis, Name: name})); err != nil {
			return err
		}
		return l.Strike(repaid)
	})
	if !isParent {
		return
	}
	if loans := must((&ledger{path: path}).read()); len(loans) != 2*changesOfACopy {
		t.Errorf("%d loans are on record, want %d", len(loans), 2*changesOfACopy)
	}
}

func TestTwoCopiesLoseNoRememberedValue(t *testing.T) {
	path, isParent := twoCopies(t, func(path string, axis device.Axis, name string) error {
		return (&memory{path: path}).Keep(axis, device.Values{name: 1})
	})
	for axis := device.Axis(1); isParent && axis <= 2; axis++ {
		if values := must((&memory{path: path}).Recall(axis)); len(values) != changesOfACopy {
			t.Errorf("%v has %d values, want %d", axis, len(values), changesOfACopy)
		}
	}
}
