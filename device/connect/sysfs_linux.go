package connect

import (
	"os"
	"path/filepath"
	"strings"
)

// The serial library opens every ttyS port to list them, which pulses their control lines. So sysfs is read here.
const ttyClass = "/sys/class/tty"

func usbPorts() []usbPort          { return usbPortsIn(ttyClass) }
func listPorts() ([]string, error) { return portsIn(ttyClass) }

func portsIn(class string) (ports []string, err error) {
	const noUART = "0\n" // the type of a placeholder
	links, err := filepath.Glob(filepath.Join(class, "*", "device"))
	for _, link := range links {
		if kind, _ := os.ReadFile(filepath.Join(filepath.Dir(link), "type")); string(kind) != noUART {
			ports = append(ports, "/dev/"+filepath.Base(filepath.Dir(link)))
		}
	}
	return ports, err
}

func usbPortsIn(class string) (ports []usbPort) {
	links, _ := filepath.Glob(filepath.Join(class, "*", "device"))
	for _, link := range links {
		folder, err := filepath.EvalSymlinks(link)
		for up := 0; err == nil && up < 3; up, folder = up+1, filepath.Dir(folder) { // the port, its interface, the adapter
			read := func(name string) string {
				text, _ := os.ReadFile(filepath.Join(folder, name))
				return strings.TrimSpace(string(text))
			}
			if vendor := read("idVendor"); vendor != "" {
				ports = append(ports, usbPort{"/dev/" + filepath.Base(filepath.Dir(link)), vendor + ":" + read("idProduct"), read("serial")})
				break
			}
		}
	}
	return ports
}
