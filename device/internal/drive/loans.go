package drive

import (
	"context"
	"fmt"

	"stagewright/device"
)

// Loans is the settings that one motion has borrowed.
type Loans struct {
	Axis   device.Axis
	Table  device.Table  // its order is that of the writes
	Ledger device.Ledger // may be nil
	Read   func(ctx context.Context, axis device.Axis, name string) (device.Raw, error)
	// Put writes a value, and fails unless it has arrived.
	Put func(ctx context.Context, axis device.Axis, name string, value device.Raw) (device.Raw, error)

	open []device.Loan
}

// Borrow gives settings the values that the motion needs, where they have others.
func (l *Loans) Borrow(ctx context.Context, wanted device.Values) error {
	var loans []device.Loan
	for _, p := range l.Table {
		if !Touches(wanted, p.Name) {
			continue
		}
		read := func() (device.Raw, error) { return l.Read(ctx, l.Axis, p.Name) }
		original, err := read()
		if err == nil && original != wanted[p.Name] { // a garbled one would be put back for good
			original, err = Confirm(original, read)
		}
		if err != nil {
			return err
		}
		if original != wanted[p.Name] {
			loans = append(loans, device.Loan{Axis: l.Axis, Name: p.Name, Original: original, Borrowed: wanted[p.Name]})
		}
	}
	if l.Ledger != nil && len(loans) > 0 {
		if err := l.Ledger.Note(loans); err != nil {
			return err
		}
	}
	l.open = append(l.open, loans...)
	for _, loan := range loans {
		if _, err := l.Put(ctx, l.Axis, loan.Name, loan.Borrowed); err != nil {
			return err
		}
	}
	return nil
}

// Repay puts back all that has been borrowed.
func (l *Loans) Repay(ctx context.Context) error {
	for _, loan := range l.open {
		if _, err := l.Put(ctx, l.Axis, loan.Name, loan.Original); err != nil {
			return fmt.Errorf("%v: %s could not be put back to %d after the motion: %w", l.Axis, loan.Name, loan.Original, err)
		}
	}
	if l.Ledger == nil || len(l.open) == 0 {
		return nil
	}
	return l.Ledger.Strike(l.open)
}
