//go:build !linux

package connect

import "go.bug.st/serial"

func listPorts() ([]string, error) { return serial.GetPortsList() }
