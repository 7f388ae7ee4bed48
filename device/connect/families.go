package connect

import (
	"context"
	"io"
	"slices"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/mx4q"
	"stagewright/device/ps3x"
	"stagewright/device/pwx"
	"stagewright/device/sms60"
)

// family is the controllers that share a protocol.
type family struct {
	models []device.Model
	bus    bool // its axes are units with an address
	// open closes the port after an error. The model is nil if only the family is known.
	open func(context.Context, io.ReadWriteCloser, device.Model, drive.Options) (device.Controller, error)
}

var (
	psFamily   = &family{models: ps3x.Models(), open: openPS}
	smsFamily  = familyOfOne(sms60.Model(), false, sms60.Open)
	mx4qFamily = familyOfOne(mx4q.Model(), true, mx4q.Open)
	pwxFamily  = familyOfOne(pwx.Model(), true, pwx.Open)

	families = []*family{psFamily, smsFamily, mx4qFamily, pwxFamily}
)

func familyOfOne(model device.Model, bus bool, open func(context.Context, io.ReadWriteCloser, drive.Options) (device.Controller, error)) *family {
	return &family{[]device.Model{model}, bus, func(ctx context.Context, port io.ReadWriteCloser, _ device.Model, o drive.Options) (device.Controller, error) {
		return open(ctx, port, o)
	}}
}

func openPS(ctx context.Context, port io.ReadWriteCloser, model device.Model, o drive.Options) (device.Controller, error) {
	return ps3x.Open(ctx, port, ps3x.Options{Model: model, Baud: o.Baud, Ledger: func(model device.Model, identity device.Identity) device.Ledger {
		ledger, _ := o.Store(model, identity)
		return ledger
	}})
}

// familyOf returns nil for a nil model.
func familyOf(model device.Model) *family {
	for _, f := range families {
		if model != nil && slices.ContainsFunc(f.models, func(m device.Model) bool { return m.ID() == model.ID() }) {
			return f
		}
	}
	return nil
}
