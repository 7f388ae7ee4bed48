package ps3x

import (
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"sync"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
	"stagewright/internal/textfile"
)

// Options configures Open.
type Options struct {
	Model device.Model // one of Models; nil to go by the firmware's name
	Baud  int          // of the port, for pacing; 0 means 9600
	// Ledger returns where the identified unit's loans are kept. It may be nil.
	Ledger func(device.Model, device.Identity) device.Ledger
}

type driver struct {
	line     *line.Line
	protocol protocol
	model    *model
	identity device.Identity
	ledger   device.Ledger
	claims   drive.Claims
	baud     int      // of the port
	lacking  sync.Map // the queries for signals that this firmware has refused
}

var _ device.FRAM = (*driver)(nil)

// Open identifies the controller on a port, with queries alone. The controller
// owns the port from then on; after an error the port is closed.
func Open(ctx context.Context, port io.ReadWriteCloser, o Options) (device.Controller, error) {
	if o.Baud == 0 {
		o.Baud = 9600
	}
	d := &driver{
		line:     line.New(port, o.Baud),
		protocol: protocol{lineEnd: "\r\n"},
		baud:     o.Baud,
	}
	// The probes are one long job; closing the port is what cuts it short.
	keepOpen := context.AfterFunc(ctx, func() { _ = d.Close() })
	err := d.line.Do(ctx, line.Normal, func(w *line.Wire) error { return d.identify(w, o.Model) })
	if !keepOpen() {
		err = context.Cause(ctx)
	}
	if err != nil {
		_ = d.Close()
		return nil, err
	}
	if o.Ledger != nil {
		d.ledger = o.Ledger(d.model, d.identity)
	}
	return d, nil
}

func (d *driver) identify(w *line.Wire, asked device.Model) error {
	if err := w.Drain(commandTime); err != nil { // what an earlier program left unread
		return err
	}
	if _, err := d.protocol.handshake(w); err != nil {
		return err
	}
	if err := d.protocol.dropMessages(w); err != nil {
		return err
	}
	firmware, err := d.protocol.query(w, "?VERSION")
	if err != nil {
		return err
	}
	d.protocol.firmware, d.identity.Firmware = firmware, textfile.OneLine(firmware)
	if d.model, err = modelOf(d.identity.Firmware, asked); err != nil {
		return err
	}
	serial, err := d.protocol.query(w, "?SERNUM")
	if err != nil && !errors.Is(err, device.ErrUnsupported) {
		return err
	}
	d.identity.Serial = textfile.OneLine(serial)
	states, err := d.protocol.states(w)
	const mostAxes = 3
	for i := range min(len(states), mostAxes) {
		d.identity.Axes = append(d.identity.Axes, device.Axis(i+1))
	}
	return err
}

var familyName = regexp.MustCompile(`(?i)^PS[ -]?(\d\d)`)

// modelOf never drives a unit as another model: the same number is another current there.
func modelOf(firmware string, asked device.Model) (*model, error) {
	name := familyName.FindStringSubmatch(firmware)
	if name == nil {
		if m, ours := asked.(*model); ours {
			return m, nil
		}
		return nil, fmt.Errorf("the firmware %q doesn't tell the model; name it, ps35 or ps30", firmware)
	}
	for _, m := range []*model{ps35, ps30} {
		if m.id != "ps"+name[1] {
			continue
		}
		if asked != nil && asked.ID() != m.id {
			return nil, fmt.Errorf("this is a %s (firmware %s), not a %s; choose the model %s, or let it be detected", m.name, firmware, asked.Name(), m.id)
		}
		return m, nil
	}
	return nil, fmt.Errorf("this is a PS %s (firmware %s), which Stagewright doesn't drive", name[1], firmware)
}

func (d *driver) Model() device.Model       { return d.model }
func (d *driver) Identity() device.Identity { return d.identity }
func (d *driver) Close() error              { return d.line.Close() }

func (d *driver) checkAxis(axes ...device.Axis) error {
	for _, axis := range axes {
		if !slices.Contains(d.identity.Axes, axis) {
			return fault.Inputf("there is no axis %d; this %s has the axes 1 to %d", axis, d.model.name, len(d.identity.Axes))
		}
	}
	return nil
}

// parameter looks a name up and checks that it belongs to that scope.
func (d *driver) parameter(axis device.Axis, name string) (*device.Parameter, error) {
	p := d.model.Table().Find(name)
	switch {
	case p == nil:
		return nil, fault.Inputf("a %s has no parameter %s", d.model.name, name)
	case p.Global != (axis == device.Global):
		return nil, fault.Inputf("%s is not a parameter of the %v", p.Name, axis)
	case p.Global:
		return p, nil
	}
	return p, d.checkAxis(axis)
}

func (d *driver) Read(ctx context.Context, axis device.Axis, name string) (device.Raw, error) {
	return d.read(ctx, line.Normal, axis, name)
}

func (d *driver) read(ctx context.Context, priority line.Priority, axis device.Axis, name string) (value device.Raw, err error) {
	p, err := d.parameter(axis, name)
	if err != nil {
		return 0, err
	}
	if p.Role == device.WriteOnly {
		return 0, fault.Inputf("%s can be written, but not read", p.Name)
	}
	err = d.line.Do(ctx, priority, func(w *line.Wire) error {
		value, err = d.protocol.read(w, p, axis)
		return err
	})
	return value, err
}

func (d *driver) readAll(ctx context.Context, axis device.Axis, names ...string) (device.Values, error) {
	values := device.Values{}
	for _, name := range names {
		value, err := d.Read(ctx, axis, name)
		if err != nil {
			return nil, err
		}
		values[name] = value
	}
	return values, nil
}

func (d *driver) command(ctx context.Context, text string, okTimeout time.Duration) error {
	return d.line.Do(ctx, line.Normal, func(w *line.Wire) error { return d.protocol.command(w, text, okTimeout) })
}
