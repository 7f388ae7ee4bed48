package connect

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"sync"

	"github.com/BurntSushi/toml"

	"stagewright/device"
	"stagewright/internal/atomicfile"
)

const ledgerFormat = 1

// ledger keeps the settings that a motion has borrowed in a file, so that a
// program killed in a jog doesn't leave the jog's speed as the axis's speed.
type ledger struct {
	path  string
	mutex sync.Mutex
}

type ledgerFile struct {
	Format int           `toml:"format"`
	Loans  []device.Loan `toml:"loan"`
}

func (l *ledger) read() ([]device.Loan, error) {
	var file ledgerFile
	_, err := toml.DecodeFile(l.path, &file)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err == nil && file.Format != ledgerFormat {
		err = fmt.Errorf("it has format %d", file.Format)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s, which lists the settings that a jog borrowed: %w; check the axes' speeds, then delete it", l.path, err)
	}
	return file.Loans, nil
}

// replace drops the entries for the same settings as old, and adds those of add.
func (l *ledger) replace(old, add []device.Loan) error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	loans, err := l.read()
	if err != nil {
		return err
	}
	loans = slices.DeleteFunc(loans, func(kept device.Loan) bool {
		return slices.ContainsFunc(old, func(loan device.Loan) bool { return loan.Axis == kept.Axis && loan.Name == kept.Name })
	})
	if loans = append(loans, add...); len(loans) == 0 {
		if err := os.Remove(l.path); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	}
	data, err := toml.Marshal(ledgerFile{ledgerFormat, loans})
	if err != nil {
		return err
	}
	return atomicfile.WriteWithFolders(l.path, data)
}

func (l *ledger) Note(loans []device.Loan) error   { return l.replace(loans, loans) }
func (l *ledger) Strike(loans []device.Loan) error { return l.replace(loans, nil) }

// Unreturned returns the settings that a motion which was cut off borrowed, and
// that the controller still holds. It changes nothing.
func (c *Connection) Unreturned(ctx context.Context) ([]device.Loan, error) {
	loans, err := c.noted()
	if err != nil {
		return nil, err
	}
	open, err := c.stillHeld(ctx, loans)
	if errors.As(err, new(*device.StateError)) { // the motion is still running, and forbids the question
		return loans, nil
	}
	return open, err
}

// noted returns the loans on record, but for those of a unit on the bus that has not been looked for.
func (c *Connection) noted() ([]device.Loan, error) {
	loans, err := c.ledger.read()
	return slices.DeleteFunc(loans, func(loan device.Loan) bool {
		return loan.Axis != device.Global && !slices.Contains(c.Controller.Identity().Axes, loan.Axis)
	}), err
}

func (c *Connection) stillHeld(ctx context.Context, loans []device.Loan) ([]device.Loan, error) {
	var open []device.Loan
	for _, loan := range loans {
		value, err := c.Controller.Read(ctx, loan.Axis, loan.Name)
		if err != nil {
			return nil, err
		}
		if value == loan.Borrowed {
			open = append(open, loan)
		}
	}
	return open, nil
}

// PutBack restores what Unreturned lists, and returns that list. Call it before
// the first write or motion.
func (c *Connection) PutBack(ctx context.Context) ([]device.Loan, error) {
	noted, err := c.noted()
	if err != nil || len(noted) == 0 {
		return nil, err
	}
	open, err := c.stillHeld(ctx, noted)
	if err != nil {
		return nil, err
	}
	for _, loan := range open {
		from, to := device.Values{loan.Name: loan.Borrowed}, device.Values{loan.Name: loan.Original}
		if err := c.Controller.Write(ctx, loan.Axis, from, to, nil); err != nil {
			return nil, err
		}
	}
	return open, c.ledger.Strike(noted)
}
