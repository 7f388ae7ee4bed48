package mx4q

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"stagewright/device"
)

// loans is what one motion has to put back. Unlike with drive.Loans, the controller itself changes
// some of it, so a setting has an entry in the ledger for each value that a kill can leave it at.
type loans struct {
	driver   *driver
	axis     device.Axis
	original device.Values
	open     []device.Loan
}

// expect notes values that settings may come to hold.
func (l *loans) expect(possible ...device.Values) error {
	for _, r := range rows() { // A before V, in which order each can be put back by itself
		for _, v := range possible {
			value, has := v[r.Name]
			loan := device.Loan{Axis: l.axis, Name: r.Name, Original: l.original[r.Name], Borrowed: value}
			if has && !slices.Contains(l.open, loan) {
				l.open = append(l.open, loan)
			}
		}
	}
	if l.driver.ledger == nil {
		return nil
	}
	return l.driver.ledger.Note(l.open)
}

// changed returns the values that differ from the original ones.
func (l *loans) changed(v device.Values) device.Values {
	v = v.With(nil)
	maps.DeleteFunc(v, func(name string, value device.Raw) bool { return l.original[name] == value })
	return v
}

// repay puts back what no longer has its original value.
func (l *loans) repay(ctx context.Context) error {
	if len(l.open) == 0 {
		return nil
	}
	names := make([]string, len(l.open))
	for i, loan := range l.open {
		names[i] = loan.Name
	}
	now, err := l.driver.readAll(ctx, l.axis, names...)
	if err == nil {
		owed := device.Values{}
		for name := range l.changed(now) {
			owed[name] = l.original[name]
		}
		err = l.driver.put(ctx, l.axis, owed, nil)
	}
	if err != nil {
		return fmt.Errorf("%v: %s could not be put back after the motion: %w", l.axis, listed(slices.Compact(names)), err)
	}
	if l.driver.ledger == nil {
		return nil
	}
	return l.driver.ledger.Strike(l.open)
}
