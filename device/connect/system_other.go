//go:build !windows

package connect

import "go.bug.st/serial"

func usualName(port string) string { return port }

func prompt(port serial.Port) serial.Port { return port }
