package serialports

import (
	"os"
	"path/filepath"
	"strings"
	"unicode"
)

// InSysfs lists the ports of the Linux system at root. The serial library would open
// every ttyS port to list them, which pulses their control lines.
func InSysfs(root string) (ports []Port) {
	const noUART = "0" // the type of a placeholder
	aliases := map[string]string{}
	byID, _ := filepath.Glob(filepath.Join(root, "dev/serial/by-id/*"))
	for _, alias := range byID {
		target, _ := os.Readlink(alias)
		aliases[filepath.Base(target)] = alias
	}
	links, _ := filepath.Glob(filepath.Join(root, "sys/class/tty/*/device"))
	for _, link := range links {
		folder := filepath.Dir(link)
		if name := filepath.Base(folder); Attribute(folder, "type") != noUART {
			ports = append(ports, Port{Name: filepath.Join(root, "dev", name), USB: USBAbove(link), Alias: aliases[name]})
		}
	}
	return sorted(ports)
}

// USBAbove returns the USB device that a port's or an interface's folder in sysfs belongs to, or nil.
func USBAbove(folder string) *USB {
	folder, err := filepath.EvalSymlinks(folder)
	for up := 0; err == nil && up < 3; up, folder = up+1, filepath.Dir(folder) { // the port, its interface, the adapter
		if vendor := Attribute(folder, "idVendor"); vendor != "" {
			return &USB{
				VendorID: vendor, ProductID: Attribute(folder, "idProduct"),
				Maker: Attribute(folder, "manufacturer"), Product: Attribute(folder, "product"), Serial: Attribute(folder, "serial"),
			}
		}
	}
	return nil
}

// Attribute reads a one-line file of /sys or /proc, fit for printing. It is "" if the file cannot be read.
func Attribute(folder, name string) string {
	content, _ := os.ReadFile(filepath.Join(folder, name))
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, string(content)))
}
