package connect

import (
	"path/filepath"
	"slices"
	"testing"

	"stagewright/device"
)

func TestALaterJogKeepsTheUsersValueOnRecord(t *testing.T) {
	speeds := func(original device.Raw, borrowed ...device.Raw) (loans []device.Loan) {
		for _, value := range borrowed {
			loans = append(loans, device.Loan{Axis: 1, Name: "V", Original: original, Borrowed: value})
		}
		return loans
	}
	l := &ledger{path: filepath.Join(t.TempDir(), "borrowed.toml")}
	for _, step := range []struct {
		what        string
		do          func([]device.Loan) error
		loans, want []device.Loan
	}{
		{"a jog that fails to put 100 back", l.Note, speeds(100, 5), speeds(100, 5)},
		{"the next one finds 5", l.Note, speeds(5, 7), speeds(100, 5, 7)},
		{"and puts 5 back", l.Strike, speeds(5, 7), speeds(100, 5)},
		{"a third fails too", l.Note, speeds(5, 5, 8), speeds(100, 5, 8)},
		{"a fourth finds 8", l.Note, speeds(8, 9), speeds(100, 8, 9)},
		{"the user has set 200 since", l.Note, speeds(200, 9), speeds(200, 9)},
		{"and that is put back", l.Strike, speeds(200, 9), nil},
	} {
		err := step.do(step.loans)
		if got := must(l.read()); err != nil || !slices.Equal(got, step.want) {
			t.Fatalf("%s: got %v, %v; want %v", step.what, got, err, step.want)
		}
	}
}
