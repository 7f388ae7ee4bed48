// Package connect opens a controller by the name of its port: a serial port,
// tcp://host:port, or sim:MODEL.
package connect

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"stagewright/device"
	"stagewright/device/ps3x"
	"stagewright/device/sim"
	"stagewright/internal/fault"
	"stagewright/internal/home"
)

// Models returns the controllers that can be driven.
func Models() []device.Model { return ps3x.Models() }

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
	Model string // an ID from Models; "" to detect it
	Baud  int    // 0 means 9600
	Home  string // the data folder
}

// Connection is an open controller, with the place where its data is kept.
type Connection struct {
	Controller device.Controller
	Port       string
	Simulated  bool
	Simulator  *sim.Controller // what is behind the port sim:MODEL; otherwise nil
	// Folder holds what is remembered of this unit. It need not exist yet.
	Folder string

	ledger    *ledger
	afterward func() error
}

// Open opens the port and identifies the controller. It changes nothing on it.
func Open(ctx context.Context, o Options) (*Connection, error) {
	var model device.Model
	var err error
	if o.Model != "" {
		if model, err = Find(Models(), o.Model); err != nil {
			return nil, err
		}
	}
	if o.Baud == 0 {
		o.Baud = 9600
	}
	c := &Connection{Port: o.Port, afterward: func() error { return nil }}
	port, err := c.openPort(ctx, o)
	if err != nil {
		return nil, err
	}
	c.Controller, err = ps3x.Open(ctx, port, ps3x.Options{
		Model: model,
		Baud:  o.Baud,
		Ledger: func(model device.Model, identity device.Identity) device.Ledger {
			unit := identity.Serial
			if unit == "" {
				unit = o.Port
			}
			if c.Simulated { // "stagectl sim" has the same serial number, but other stages
				unit = "simulated"
			}
			c.Folder = filepath.Join(o.Home, "controllers", home.SafeName(model.ID()+"-"+unit))
			c.ledger = &ledger{path: filepath.Join(c.Folder, "borrowed.toml")}
			return c.ledger
		},
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", o.Port, err)
	}
	return c, nil
}

func (c *Connection) openPort(ctx context.Context, o Options) (port io.ReadWriteCloser, err error) {
	scheme, rest, _ := strings.Cut(o.Port, ":")
	switch scheme = strings.ToLower(scheme); {
	case o.Port == "":
		return nil, fault.Inputf("no port is given; name a serial port, tcp://host:port, or sim:ps35")
	case o.Baud < 0:
		return nil, fault.Inputf("%d is no baud rate; the factory setting is 9600", o.Baud)
	case scheme == "sim":
		c.Simulated = true
		if c.Simulator, c.afterward, err = openSimulator(rest, o.Home); err != nil {
			return nil, err
		}
		return c.Simulator.Connect(), nil
	case scheme == "tcp":
		return dial(ctx, strings.Trim(rest, "/"))
	}
	return openSerial(o.Port, o.Baud)
}

// Close frees the port, and stores a simulator's state. It doesn't stop a motion.
func (c *Connection) Close() error {
	return errors.Join(c.Controller.Close(), c.afterward())
}
