// Package connect opens a controller by the name of its port: a serial port,
// tcp://host:port, or sim:MODEL.
package connect

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/ps3x"
	"stagewright/device/sim"
	"stagewright/internal/fault"
	"stagewright/internal/home"
)

// Models returns the controllers that can be driven.
func Models() (models []device.Model) {
	for _, f := range families {
		models = append(models, f.models...)
	}
	return models
}

// Sources returns the controllers whose files can be read, which includes Models.
func Sources() []device.Model { return slices.Concat(Models(), ps3x.Relatives()) }

// Find returns the model with that ID, in any letter case.
func Find(among []device.Model, id string) (device.Model, error) {
	ids := make([]string, len(among))
	for i, model := range among {
		if ids[i] = model.ID(); strings.EqualFold(ids[i], id) {
			return model, nil
		}
	}
	return nil, fault.Inputf("the model %q is not supported here; use one of %s", id, strings.Join(ids, ", "))
}

// Options says what to open.
type Options struct {
	Port  string
	Model string // an ID from Models, whose protocol alone is then spoken; "" to detect it
	// Baud 0 means 9600. Where the model is detected on a serial port, the other
	// rates that the manuals allow are tried after it.
	Baud int
	Home string // the data folder

	// Search may be nil. It is a pointer so that Options can be compared.
	Search *Search
	// Traffic, which may be nil, records the port's bytes.
	Traffic *Traffic

	folder string // the unit's, if it has been open before under another port's name
}

// Search steers and follows the search for the controller.
type Search struct {
	// Addresses shortens the search on a bus to these units; nil means all. If none of
	// them answers, all are looked for. A controller that is no bus always has all its axes.
	Addresses []device.Axis
	// Progress, which may be nil, is told how far the search has come. The total
	// never changes, and done reaches it once the controller is open.
	Progress func(done, total int)
}

func (o Options) search() Search { return *cmp.Or(o.Search, &Search{}) }

// The total of Search.Progress, and how much of it the search for the model takes.
const (
	wholeSearch = 100
	modelSearch = 80
)

// progress returns what reports one stretch of the search.
func (o Options) progress(from, to int) func(done, total int) {
	return func(done, total int) {
		if tell := o.search().Progress; tell != nil && total > 0 {
			tell(from+(to-from)*done/total, wholeSearch)
		}
	}
}

// Connection is an open controller, with the place where its data is kept.
type Connection struct {
	Controller device.Controller
	Port       string
	Baud       int // the rate in use; 0 behind a device server and on sim:MODEL
	Simulated  bool
	Simulator  *sim.Controller // what is behind the port sim:MODEL; otherwise nil
	// Folder holds what is remembered of this unit. It need not exist yet.
	Folder string

	origin    origin
	ledger    *ledger
	memory    *memory
	afterward func() error
}

// Open opens the port and identifies the controller. It changes nothing on it.
// The end of ctx ends the search at once.
func Open(ctx context.Context, o Options) (*Connection, error) {
	var model device.Model
	var err error
	if o.Model != "" {
		if model, err = Find(Models(), o.Model); err != nil {
			return nil, err
		}
	}
	o.Port = usualName(o.Port)
	c := &Connection{Port: o.Port, afterward: func() error { return nil }}
	port, model, err := c.openPort(ctx, o, model)
	if err != nil {
		return nil, err
	}
	if err := c.identify(ctx, port, model, o); err != nil {
		return nil, fmt.Errorf("%s: %w", o.Port, err)
	}
	return c, nil
}

// openPort also returns the model, if that is known without asking.
func (c *Connection) openPort(ctx context.Context, o Options, asked device.Model) (port io.ReadWriteCloser, model device.Model, err error) {
	scheme, rest, _ := strings.Cut(o.Port, ":")
	switch scheme = strings.ToLower(scheme); {
	case o.Port == "":
		return nil, nil, fault.Inputf("no port is given; name a serial port, tcp://host:port, or sim:ps35")
	case o.Baud < 0:
		return nil, nil, fault.Inputf("%d is no baud rate; the factory setting is 9600", o.Baud)
	case scheme == "sim":
		if model, err = Find(Models(), rest); err != nil {
			return nil, nil, err
		}
		if asked != nil && familyOf(asked) != familyOf(model) {
			return nil, nil, fault.Inputf("%s simulates the %s, not the %s; leave the model out, or use sim:%s", o.Port, model.Name(), asked.Name(), asked.ID())
		}
		c.Simulated = true
		if c.Simulator, c.afterward, err = openSimulator(model, o.Home); err != nil {
			return nil, nil, err
		}
		return c.Simulator.Connect(), cmp.Or(asked, model), nil
	case scheme == "tcp":
		port, err = dialAlone(ctx, strings.Trim(rest, "/"), o.Home)
	default:
		port, err = openSerial(o.Port, cmp.Or(o.Baud, factoryBaud))
	}
	return port, asked, err
}

// tunable is a port whose rate is ours to set.
type tunable interface{ setBaud(baud int) error }

// identify gives the port to its driver, and closes it after an error. The model may be nil.
func (c *Connection) identify(ctx context.Context, port io.ReadWriteCloser, model device.Model, o Options) (err error) {
	serialPort, isSerial := port.(tunable)
	if o.Traffic != nil {
		port = tappedPort{port, o.Traffic}
	}
	f, baud, searched := familyOf(model), cmp.Or(o.Baud, factoryBaud), 0
	if f == nil {
		s := search{port: newRelay(port), rates: []int{factoryBaud}, delay: networkDelay, progress: o.progress(0, modelSearch)}
		if isSerial {
			s.rates, s.setBaud, s.delay = searchRates, serialPort.setBaud, adapterDelay
		}
		// A device server's rate is not ours to set, so all families are tried there unless it is too slow for them.
		if o.Baud != 0 && (isSerial || o.Baud < factoryBaud) {
			s.rates = []int{o.Baud}
		}
		port, searched = s.port, modelSearch
		if f, baud, err = s.run(ctx); err != nil {
			_ = port.Close()
			return err
		}
	}
	if c.origin.options = o; isSerial {
		c.Baud, c.origin = baud, originOf(o, usbPorts())
	}
	options := drive.Options{
		Baud: baud, Progress: o.progress(searched, wholeSearch-1),
		Store: func(model device.Model, identity device.Identity) (device.Ledger, drive.Memory) {
			c.settleIn(o, model, identity)
			return c.ledger, c.memory
		},
	}
	if addresses := o.search().Addresses; f.bus && len(addresses) > 0 {
		c.Controller, err = openFew(ctx, f, port, options, addresses)
	} else {
		c.Controller, err = f.open(ctx, port, model, options)
	}
	if err != nil {
		return err
	}
	if c.ledger == nil { // a driver that keeps nothing need not ask
		c.settleIn(o, c.Controller.Model(), c.Controller.Identity())
	}
	o.progress(0, wholeSearch)(1, 1)
	return nil
}

// openFew looks for some units on a bus. If they are missing it looks for all,
// so that a wrong address can be told from a dead line.
func openFew(ctx context.Context, f *family, port io.ReadWriteCloser, all drive.Options, addresses []device.Axis) (device.Controller, error) {
	shared, isShared := port.(*relay)
	if !isShared {
		shared = newRelay(port)
	}
	few, loaned := all, shared.lend()
	few.Addresses, few.Progress = addresses, nil
	controller, err := f.open(ctx, loaned, nil, few)
	if err == nil {
		loaned.keep()
		return controller, nil
	}
	if ctx.Err() != nil {
		_ = shared.Close()
		return nil, err
	}
	return f.open(ctx, shared, nil, all)
}

// settleIn chooses the unit's folder: by its serial number, or else by its port.
func (c *Connection) settleIn(o Options, model device.Model, identity device.Identity) {
	unit := cmp.Or(identity.Serial, c.Port)
	if c.Simulated { // "stagectl sim" has the same serial number, but other stages
		unit = "simulated"
	}
	whole := model.ID() + "-" + unit
	name := home.SafeName(whole)
	if len(name) < utf8.RuneCountInString(whole) { // the ports of one adapter differ only at the end of a long path
		name += fmt.Sprintf("-%08x", crc32.ChecksumIEEE([]byte(whole)))
	}
	c.Folder = cmp.Or(o.folder, filepath.Join(o.Home, "controllers", name))
	c.ledger = &ledger{path: filepath.Join(c.Folder, "borrowed.toml")}
	c.memory = &memory{path: filepath.Join(c.Folder, "remembered.toml")}
}

// Close frees the port, and stores a simulator's state. It doesn't stop a motion.
func (c *Connection) Close() error {
	return errors.Join(c.Controller.Close(), c.afterward())
}
