package connect

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"runtime"
	"syscall"
	"time"

	"go.bug.st/serial"

	"stagewright/internal/fault"
	"stagewright/internal/serialports"
)

// Ports lists the serial ports without opening any. Pseudo-terminals are missing from it.
func Ports() ([]string, error) {
	ports, err := serialports.List()
	var names []string
	for _, port := range ports {
		names = append(names, port.Name)
	}
	return names, err
}

// usbPorts returns none if they cannot be listed; a port is then known only by its name.
func usbPorts() (found []usbPort) {
	ports, _ := serialports.List()
	for _, port := range ports {
		if port.USB != nil {
			found = append(found, usbPort{port.Name, port.USB.ID(), port.USB.Serial})
		}
	}
	return found
}

// lockedPort is a serial port together with its lock.
type lockedPort struct {
	serial.Port
	unlock func()
}

func (p lockedPort) Close() error {
	defer p.unlock()
	return p.Port.Close()
}

func (p lockedPort) setBaud(baud int) error { return p.SetMode(&serial.Mode{BaudRate: baud}) }

func openSerial(name string, baud int) (io.ReadWriteCloser, error) {
	unlock, err := lock(name)
	if err != nil {
		return nil, explain(name, baud, err)
	}
	port, err := serial.Open(name, &serial.Mode{BaudRate: baud})
	if err != nil {
		unlock()
		return nil, explain(name, baud, err)
	}
	return lockedPort{prompt(port), unlock}, nil
}

// explain gives the cause and the fix for a port that didn't open.
func explain(name string, baud int, err error) error {
	is := func(code serial.PortErrorCode) bool {
		portErr, isPortErr := errors.AsType[*serial.PortError](err)
		return isPortErr && portErr.Code() == code
	}
	switch {
	case is(serial.PortBusy), errors.Is(err, syscall.EBUSY):
		return fmt.Errorf("%s is busy: another program has it open; close OWISoft, a terminal or the other Stagewright, and try again", name)
	case is(serial.PortNotFound), errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%s does not exist; check that the controller is plugged in and switched on, and pick its port from the list of ports", name)
	case is(serial.PermissionDenied), errors.Is(err, fs.ErrPermission):
		if runtime.GOOS == "linux" {
			return fmt.Errorf("permission to open %s is denied; join the port's group, usually with \"sudo usermod -aG dialout $USER\", then log in again", name)
		}
		return fmt.Errorf("permission to open %s is denied; ask your administrator for access to serial ports", name)
	case is(serial.InvalidSpeed):
		return fault.Inputf("%s does not support %d baud; the factory setting is 9600", name, baud)
	case is(serial.InvalidSerialPort), errors.Is(err, syscall.ENOTTY), errors.Is(err, syscall.EISDIR):
		return fmt.Errorf("%s is not a serial port; pick one from the list of ports", name)
	}
	return fmt.Errorf("cannot open %s: %w; unplug the controller, plug it in again, and retry", name, err)
}

func dial(ctx context.Context, address string) (io.ReadWriteCloser, error) {
	if host, port, err := net.SplitHostPort(address); err != nil || host == "" || port == "" {
		return nil, fault.Inputf("tcp://%s is incomplete; write tcp://host:port", address)
	}
	dialer := net.Dialer{Timeout: 4 * time.Second}
	conn, err := dialer.DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, fmt.Errorf("cannot reach the serial device server: %w; check that it is on, its address, and that no other program is connected to it", err)
	}
	return conn, nil
}
