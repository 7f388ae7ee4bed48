package connect

import (
	"context"
	"io"
)

// OpenOnCable is Open on a port that is open already. With asSerial its rate can be set, as on a serial port.
func OpenOnCable(ctx context.Context, port io.ReadWriteCloser, asSerial bool, o Options) (*Connection, error) {
	if asSerial {
		port = &cable{ReadWriteCloser: port}
	}
	c := &Connection{Port: "cable", afterward: func() error { return nil }}
	model, _ := Find(Models(), o.Model)
	return c, c.identify(ctx, port, model, o)
}
