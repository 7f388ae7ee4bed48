package sms60

import (
	"cmp"
	"context"
	"errors"
	"io"
	"sync"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

type driver struct {
	line     *line.Line
	protocol protocol
	known    knowledge
	offered  int // the axes in the first Identity, of which some may turn out to be missing
	ledger   device.Ledger
	memory   drive.Memory
	claims   drive.Claims
	doing    sync.Map // the device.State of each axis that this program is moving

	// whole is shared by plain moves. All else needs the fully active interface, and holds it alone.
	whole sync.RWMutex
}

var _ device.Warner = (*driver)(nil)

// Open identifies the controller on a port, with queries that its present motion allows.
// The controller owns the port from then on; after an error the port is closed.
func Open(ctx context.Context, port io.ReadWriteCloser, o drive.Options) (device.Controller, error) {
	baud := cmp.Or(o.Baud, 9600)
	d := &driver{line: line.New(port, baud), memory: &drive.ProcessMemory{}}
	d.protocol = protocol{known: &d.known, replyOnCable: longestReply * time.Second / time.Duration(max(baud, lowestBaud))}
	// A program that was killed may have left a reply behind, or one still to come.
	err := d.line.Do(ctx, line.Normal, func(w *line.Wire) error { return w.Drain(commandTime + d.protocol.replyOnCable) })
	if err == nil {
		err = d.survey(ctx, line.Normal)
	}
	if err != nil {
		_ = d.Close()
		return nil, err
	}
	d.offered = d.axisCount()
	if o.Store != nil {
		ledger, memory := o.Store(model{}, d.Identity())
		if d.ledger = ledger; memory != nil {
			d.memory = memory
		}
	}
	return d, nil
}

func (d *driver) Model() device.Model { return model{} }
func (d *driver) Close() error        { return d.line.Close() }

// Identity has no firmware until the controller has been seen at rest, and all six
// axes until a reference run that was found under way has ended.
func (d *driver) Identity() device.Identity {
	return device.Identity{Firmware: d.known.now().firmware, Axes: upTo(d.axisCount())}
}

func (d *driver) axisCount() int { return cmp.Or(d.known.now().count, mostAxes) }

func (d *driver) Warnings(context.Context) ([]string, error) {
	if d.known.now().count == 0 {
		return []string{"During a reference run an SMS 60 tells neither its axes nor their positions, so all six are listed."}, nil
	}
	return nil, nil
}

func checkActive(count int, axes ...device.Axis) error {
	for _, axis := range axes {
		if axis < 1 || int(axis) > count {
			return fault.Inputf("there is no axis %d; the active axes of this SMS 60 end at %d", int(axis), count)
		}
	}
	return nil
}

// checkOffered also lets axes pass that the caller has from an earlier Identity.
func (d *driver) checkOffered(axes ...device.Axis) error {
	return checkActive(max(d.offered, d.axisCount()), axes...)
}

var errBusy = errors.New("the SMS 60 is busy with another axis, and only plain moves can run side by side; wait until it is done, or stop it")

// claim keeps a second action off an axis, or Global, and unless it is shared, off the whole controller.
func (d *driver) claim(axis device.Axis, cancel context.CancelCauseFunc, shared bool) (release func(), err error) {
	releaseAxis, err := d.claims.Claim(axis, cancel)
	if err != nil {
		return nil, err
	}
	lock, unlock := d.whole.TryLock, d.whole.Unlock
	if shared {
		lock, unlock = d.whole.TryRLock, d.whole.RUnlock
	}
	if !lock() {
		releaseAxis()
		return nil, errBusy
	}
	return func() {
		unlock()
		releaseAxis()
	}, nil
}

func (d *driver) parameter(axis device.Axis, name string) (*device.Parameter, error) {
	switch p := table().Find(name); {
	case p == nil:
		return nil, fault.Inputf("an SMS 60 has no parameter %s", name)
	case p.Global && axis != device.Global:
		return nil, fault.Inputf("%s belongs to the whole controller, not to an axis", p.Name)
	case p.Global:
		return p, nil
	case axis == device.Global:
		return nil, fault.Inputf("%s belongs to an axis; choose one", p.Name)
	default:
		return p, checkActive(d.axisCount(), axis)
	}
}

// Read waits for as long as the last move of a killed jog may take, if a move from elsewhere is in its way.
func (d *driver) Read(ctx context.Context, axis device.Axis, name string) (device.Raw, error) {
	p, err := d.parameter(axis, name)
	if err != nil {
		return 0, err
	}
	if p.Role == device.WriteOnly {
		return 0, fault.Inputf("%s can be written, but not read", p.Name)
	}
	for start := time.Now(); ; {
		value, err := d.read(ctx, axis, p.Name)
		if err == nil && p.Name == "ST" {
			value = value&p.Range[1] | d.known.takeFlags()
		}
		if !barred(err) || d.known.now().phase() != goPhase || len(d.ours()) > 0 || time.Since(start) > jogHorizon {
			return value, err
		}
	}
}

func (d *driver) read(ctx context.Context, axis device.Axis, name string) (device.Raw, error) {
	got, err := d.ask(ctx, line.Normal, addressed("?"+name, axis))
	return got.value, err
}

// ours returns what this program is doing with each axis that it moves.
func (d *driver) ours() map[device.Axis]device.State {
	states := map[device.Axis]device.State{}
	for axis, state := range d.doing.Range {
		states[axis.(device.Axis)] = state.(device.State)
	}
	return states
}
