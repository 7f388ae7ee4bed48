package pwx

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

type driver struct {
	line     *line.Line
	protocol protocol
	identity device.Identity
	ledger   device.Ledger
	memory   drive.Memory
	claims   drive.Claims
	doing    sync.Map // the device.State of each axis that this program is moving
}

func (d *driver) Model() device.Model       { return model{} }
func (d *driver) Identity() device.Identity { return d.identity }
func (d *driver) Close() error              { return d.line.Close() }

func (d *driver) checkAxis(axes ...device.Axis) error {
	for _, axis := range axes {
		if !slices.Contains(d.identity.Axes, axis) {
			return fault.Inputf("there is no axis %d; the drives on this line have the addresses %s", int(axis), listed(d.identity.Axes))
		}
	}
	return nil
}

// claim keeps a second action off an axis until release is called.
func (d *driver) claim(axis device.Axis, cancel context.CancelCauseFunc) (release func(), err error) {
	if err := d.checkAxis(axis); err != nil {
		return nil, err
	}
	return d.claims.Claim(axis, cancel)
}

// talk runs exchanges with one drive, and repeats them if they fail, so they must
// start no motion. Each try is a request of its own, which lets a stop in between.
func (d *driver) talk(ctx context.Context, priority line.Priority, axis device.Axis, exchanges func(*line.Wire) error) (err error) {
	const tries = 3
	for range tries {
		err = d.line.Do(ctx, priority, func(w *line.Wire) error {
			return d.protocol.among(w, []device.Axis{axis}, func() error { return exchanges(w) })
		})
		if !errors.Is(err, line.ErrTimeout) && !errors.Is(err, errGarbled) {
			return err
		}
	}
	return fmt.Errorf("%w: %v: %w; check the cable and the drive's power, and send C if it was paused", device.ErrLine, axis, err)
}

// ask returns the replies to queries for numbers.
func (d *driver) ask(ctx context.Context, priority line.Priority, axis device.Axis, queries ...string) (device.Values, error) {
	replies := device.Values{}
	err := d.talk(ctx, priority, axis, func(w *line.Wire) (err error) {
		for _, query := range queries {
			if replies[query], err = d.protocol.number(w, axis, query); err != nil {
				return err
			}
		}
		return nil
	})
	return replies, err
}

// set sends commands that may be repeated. A query behind them shows that the drive has listened.
func (d *driver) set(ctx context.Context, axis device.Axis, commands ...string) error {
	return d.talk(ctx, line.Normal, axis, func(w *line.Wire) error {
		_, err := d.protocol.number(w, axis, slices.Concat(commands, []string{"RA4"})...)
		return err
	})
}

func (d *driver) text(ctx context.Context, axis device.Axis, query string) (reply string, err error) {
	err = d.talk(ctx, line.Normal, axis, func(w *line.Wire) error {
		reply, err = d.protocol.text(w, axis, query)
		return err
	})
	return reply, err
}

// tell sends addressed commands once.
func (d *driver) tell(ctx context.Context, priority line.Priority, commands []string) error {
	return d.line.Do(ctx, priority, func(w *line.Wire) error {
		d.protocol.heard = nil
		return d.protocol.tell(w, commands)
	})
}

func (d *driver) Read(ctx context.Context, axis device.Axis, name string) (value device.Raw, err error) {
	p := table().Find(name)
	if p == nil {
		return 0, fault.Inputf("a PWX has no parameter %s", name)
	}
	if err := d.checkAxis(axis); err != nil {
		return 0, err
	}
	switch p.Role {
	case device.WriteOnly:
		return 0, fault.Inputf("%s can be written, but not read", p.Name)
	case device.Remembered:
		kept, err := d.recall(axis)
		return kept[p.Name], err
	}
	err = d.talk(ctx, line.Normal, axis, func(w *line.Wire) error {
		value, err = d.protocol.read(w, axis, p.Name)
		return err
	})
	return value, err
}

func (p *protocol) read(w *line.Wire, axis device.Axis, name string) (device.Raw, error) {
	switch name {
	case "RM":
		return p.mode(w, axis)
	case "SZ":
		bits, err := p.number(w, axis, "RA4")
		return bits & 0b11, err
	case "WV":
		bits, err := p.number(w, axis, "RA4")
		return bits >> 4 & 0b111, err
	case "SSA":
		if _, err := p.number(w, axis, "RA4"); err != nil || p.echo {
			return 0, err
		}
		return 1, nil
	}
	return p.number(w, axis, name)
}

// settings returns what is remembered of an axis, with the named values from the drive.
func (d *driver) settings(ctx context.Context, axis device.Axis, names ...string) (device.Values, error) {
	v, err := d.recall(axis)
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		if v[name], err = d.Read(ctx, axis, name); err != nil {
			return nil, err
		}
		if err := table().Find(name).Validate(v[name]); err != nil {
			return nil, fmt.Errorf("%v reports a value that the manual doesn't list: %w", axis, err)
		}
	}
	return v, nil
}
