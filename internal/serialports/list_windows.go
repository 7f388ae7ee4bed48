package serialports

import (
	"strings"

	"go.bug.st/serial"
	"go.bug.st/serial/enumerator"
)

// list takes the product's name from the Device Manager. Asking the adapter itself can disturb it.
func list() (ports []Port, err error) {
	adapters := map[string]*USB{}
	details, _ := enumerator.GetDetailedPortsList() // without them a port still has its name
	for _, port := range details {
		if port.IsUSB {
			adapters[port.Name] = &USB{
				VendorID: strings.ToLower(port.VID), ProductID: strings.ToLower(port.PID),
				Product: strings.TrimSuffix(port.Product, " ("+port.Name+")"), Serial: port.SerialNumber,
			}
		}
	}
	names, err := serial.GetPortsList()
	for _, name := range names {
		ports = append(ports, Port{Name: name, USB: adapters[name]})
	}
	return ports, err
}
