//go:build !linux && !windows

package connect

// usbPorts would need cgo here. On macOS an adapter keeps its name anyway.
func usbPorts() []usbPort { return nil }
