package connect

import (
	"go.bug.st/serial"
	"golang.org/x/sys/windows"
)

func usualName(port string) string { return comName(port) }

// prompt returns a port whose Read ends with the first byte. On Windows every port is like that;
// Wine, under which the Windows build is checked, waits until the buffer is full.
func prompt(port serial.Port) serial.Port {
	if windows.NewLazySystemDLL("ntdll.dll").NewProc("wine_get_version").Find() != nil {
		return port
	}
	return bytewise{port}
}

type bytewise struct{ serial.Port }

func (p bytewise) Read(buffer []byte) (int, error) { return p.Port.Read(buffer[:min(len(buffer), 1)]) }
