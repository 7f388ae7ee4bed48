package connect

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"stagewright/device"
)

// ErrOtherController is wrapped by Connection.Again when the unit that answers is not the one from before.
var ErrOtherController = errors.New("another controller answers")

// usbPort is a serial port with what USB tells of it. Listing opens none.
type usbPort struct {
	name    string
	product string // vendor and product ID
	serial  string // "" if the adapter has none
}

// origin is what it takes to find a connection's controller again.
type origin struct {
	options Options
	adapter *usbPort  // nil if the port is not on USB
	others  []usbPort // the other ports at that time
}

func originOf(o Options, ports []usbPort) origin {
	from, name := origin{options: o}, o.Port
	if target, err := filepath.EvalSymlinks(name); err == nil {
		name = target
	}
	for _, port := range ports {
		if port.name == name {
			from.adapter = &port
		} else {
			from.others = append(from.others, port)
		}
	}
	return from
}

// port returns the name that the user's adapter has now. It never names a port that was another's all along.
func (o origin) port(ports []usbPort) (string, error) {
	if o.adapter == nil {
		return o.options.Port, nil
	}
	ports = slices.DeleteFunc(slices.Clone(ports), func(p usbPort) bool {
		return p.product != o.adapter.product || p.serial != o.adapter.serial || slices.Contains(o.others, p)
	})
	switch {
	case slices.Contains(ports, *o.adapter):
		return o.adapter.name, nil
	case len(ports) == 1:
		return ports[0].name, nil
	case len(ports) == 0:
		return "", fmt.Errorf("%w: the USB adapter of %s is not plugged in", device.ErrLine, o.options.Port)
	}
	return "", fmt.Errorf("%w: %d new ports look like the adapter of %s; disconnect, and choose one", device.ErrLine, len(ports), o.options.Port)
}

// Again opens the controller of a closed connection anew, also if its USB adapter has come back
// under another name. It refuses another unit. It changes nothing, and resumes no motion.
func (c *Connection) Again(ctx context.Context) (*Connection, error) {
	o := c.origin.options
	port, err := c.origin.port(usbPorts())
	if err != nil {
		return nil, err
	}
	// What is on the cable now is not known, and only the probes are harmless to all.
	o.Port, o.Baud, o.Search, o.folder = port, cmp.Or(c.Baud, o.Baud), &Search{Addresses: o.search().Addresses}, c.Folder
	if c.origin.options.Model == "" || port != c.Port && c.origin.adapter != nil {
		o.Model = ""
	}
	again, err := Open(ctx, o)
	if err != nil {
		return nil, err
	}
	if err := sameUnit(c.Controller, again.Controller); err != nil {
		return nil, errors.Join(fmt.Errorf("%w on %s: %w", ErrOtherController, port, err), again.Close())
	}
	return again, nil
}

// sameUnit goes by the serial number. Without one, it can tell only another model, firmware or set of axes.
func sameUnit(old, now device.Controller) error {
	was, is := old.Identity(), now.Identity()
	switch {
	case old.Model() != now.Model():
		return fmt.Errorf("its model is %s, not %s", now.Model().Name(), old.Model().Name())
	case was.Serial != is.Serial:
		return fmt.Errorf("its serial number is %s, not %s", is.Serial, was.Serial)
	case is.Firmware == "": // it is in a motion that forbids the question, and has to be stopped first
	case was.Firmware != is.Firmware:
		return fmt.Errorf("its firmware is %s, not %s", is.Firmware, was.Firmware)
	case !slices.Equal(was.Axes, is.Axes):
		return fmt.Errorf("it has the axes %v, not %v", is.Axes, was.Axes)
	}
	return nil
}
