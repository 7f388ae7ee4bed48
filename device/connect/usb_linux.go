package connect

import (
	"os"
	"path/filepath"
	"strings"
)

func usbPorts() []usbPort { return usbPortsIn("/sys/class/tty") }

// usbPortsIn reads sysfs itself, because the serial library opens every ttyS port to list them.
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
