package sms60

import (
	"context"
	"errors"
	"io"

	"stagewright/device"
	"stagewright/device/internal/drive"
)

// Open identifies the controller on a port.
func Open(_ context.Context, port io.ReadWriteCloser, _ drive.Options) (device.Controller, error) {
	return nil, errors.Join(errors.New("the SMS 60 cannot be driven yet"), port.Close())
}
