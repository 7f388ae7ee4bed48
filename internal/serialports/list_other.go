//go:build !linux && !windows

package serialports

import "go.bug.st/serial"

// list gives names alone, since USB's would need cgo here. On macOS an adapter keeps its name anyway.
func list() (ports []Port, err error) {
	names, err := serial.GetPortsList()
	for _, name := range names {
		ports = append(ports, Port{Name: name})
	}
	return ports, err
}
